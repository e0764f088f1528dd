//! The server behind `paretolab open`. It stores files, passes the page's requests to the library,
//! and decides nothing about a plan.

mod comparing;
mod files;
mod flags;
mod guard;
mod http;
mod reading;
mod recall;
mod searching;
mod store;
mod viewing;

use std::fs::File;
use std::io;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use itertools::Itertools;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::guard::Guard;
use self::http::{Request, Response};
use self::reading::Reading;
use self::recall::Dropped;
use self::searching::{PlanRequest, Search};
use self::store::{GIVEN_PLAN, Store, read_note};
use self::viewing::Viewer;
use crate::formats::output::{PLAN_FILE, Table};
use crate::formats::{self, limits};
use crate::{Error, ErrorKind};

const MOST_JSON_BYTES: u64 = 1 << 20;
const LISTED_PLANS: usize = 12;

/// An error names a dropped file by its own name, which is all that the user knows of it.
fn error_json(error: &Error, store: &Store) -> Value {
    let is_dropped = |file: &&PathBuf| file.starts_with(store.folder().join("inputs"));
    let name = error.file.as_ref().filter(is_dropped).and_then(|file| file.file_name());
    let file = name.map(Path::new).or(error.file.as_deref()).map(Path::to_string_lossy);
    json!({"file": file, "line": error.line, "cause": error.cause, "fix": error.fix})
}

fn table_json(table: &Table) -> Value {
    let rows = table.rows.iter().map(|row| row.iter().map(|cell| &cell.text).collect_vec());
    json!({"columns": table.columns, "rows": rows.collect_vec()})
}

/// Copies a file, or the visible files of a folder, into a new drop. A plan then stays repeatable
/// when the next export takes the file's place.
fn take_in(store: &Store, given: &Path) -> Result<u32, Error> {
    let unreadable = |error: io::Error| {
        formats::Error::new(format!("cannot be read: {error}"), "check the path").in_file(given)
    };
    let mut files = vec![given.to_owned()];
    if given.metadata().map_err(unreadable)?.is_dir() {
        let entries = std::fs::read_dir(given).map_err(unreadable)?.flatten();
        let is_litter = |name: &str| name.starts_with(['.', '~']);
        let visible = entries.filter(|entry| !is_litter(&entry.file_name().to_string_lossy()));
        files = visible.map(|entry| entry.path()).filter(|file| file.is_file()).collect();
    }
    let input = store.new_input()?;
    for file in files {
        let content = File::open(&file).map_err(unreadable)?;
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        store.add_file(input, &name, content.metadata()?.len(), content)?;
    }
    Ok(input)
}

fn json_of<T: DeserializeOwned>(request: &mut Request) -> Result<T, Error> {
    let refusal = |cause: String| Error::input(cause, "reload the page");
    if request.body.limit() > MOST_JSON_BYTES {
        return Err(refusal("the request is too large".into()));
    }
    serde_json::from_reader(&mut request.body)
        .map_err(|error| refusal(format!("the request is not understood: {error}")))
}

pub(super) struct Server {
    listener: TcpListener,
    guard: Guard,
    store: Arc<Store>,
    /// What the command was given, for the page to begin with.
    given: Value,
    search: Mutex<Option<Search>>,
    viewer: Viewer,
}

impl Server {
    pub(super) fn bind(
        port: Option<u16>,
        folder: &Path,
        given: Option<&Path>,
    ) -> Result<Self, Error> {
        let port = port.unwrap_or(0);
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
            Error::input(format!("port {port} cannot be used: {error}"), "leave out --port")
        })?;
        let is_plan =
            |path: &&Path| [PLAN_FILE, "front.csv"].iter().any(|name| path.join(name).is_file());
        let given_plan = given.filter(is_plan);
        given_plan.map(crate::read_plan).transpose()?;
        let store = Store::open(folder, given_plan)?;
        let given = match (given_plan, given) {
            (Some(_), _) => json!({"plan": GIVEN_PLAN}),
            (_, Some(path)) => json!({"input": take_in(&store, path)?}),
            _ => json!({}),
        };
        Ok(Self {
            guard: Guard::new(listener.local_addr()?.port())?,
            listener,
            store: store.into(),
            given,
            search: Mutex::default(),
            viewer: Viewer::default(),
        })
    }

    pub(super) fn link(&self) -> String {
        self.guard.link()
    }

    /// Answers until the program is ended.
    pub(super) fn serve(&self) {
        std::thread::scope(|scope| {
            for stream in self.listener.incoming().flatten() {
                // A connection for which there is no thread is dropped, and the page says so.
                std::thread::Builder::new().spawn_scoped(scope, move || self.answer(&stream)).ok();
            }
        });
    }

    fn answer(&self, stream: &TcpStream) {
        let response = match Request::read(stream) {
            None => Response::empty("400 Bad Request"),
            Some(request) if !self.guard.admits(&request) => Response::empty("403 Forbidden"),
            Some(request) => self.route(request).unwrap_or(Response::empty("404 Not Found")),
        };
        // The client may have gone.
        response.send(stream).ok();
    }

    fn route(&self, mut request: Request) -> Option<Response> {
        let (method, path) = (request.method.clone(), request.path.split_off(1));
        let answer = match (method.as_str(), &path.iter().map(String::as_str).collect_vec()[..]) {
            ("GET", [name]) => return files::of_the_page(name),
            ("GET", [kind, number, names @ ..]) => {
                return files::output(&self.store.output_file(
                    kind,
                    number.parse().ok()?,
                    names,
                )?);
            }
            ("PUT", ["inputs", input, name]) => {
                let length = request.body.limit();
                let added = self.store.add_file(input.parse().ok()?, name, length, request.body);
                added.map(|()| Value::Null)
            }
            ("POST", [action]) => self.act(action, &mut request).transpose()?,
            _ => return None,
        };
        let (status, body) = match answer {
            Ok(value) => ("200 OK", value),
            Err(error) if error.kind == ErrorKind::Machine => {
                ("500 Internal Server Error", error_json(&error, &self.store))
            }
            Err(error) => ("422 Unprocessable Content", error_json(&error, &self.store)),
        };
        Some(Response { status, ..Response::new("application/json", body.to_string()) })
    }

    /// It is `None` if there is no such action.
    fn act(&self, action: &str, request: &mut Request) -> Result<Option<Value>, Error> {
        let store = &*self.store;
        Ok(Some(match action {
            "overview" => self.overview(),
            "new-input" => store.new_input()?.into(),
            "example" => {
                let input = store.new_input()?;
                store.add_file(
                    input,
                    files::EXAMPLE_NAME,
                    files::EXAMPLE.len() as u64,
                    files::EXAMPLE,
                )?;
                input.into()
            }
            "recall" => json_of::<Dropped>(request)?.recall(store)?,
            "read" => json_of::<Reading>(request)?.show(store)?,
            "confirm" => json!(json_of::<Reading>(request)?.confirm(store)?),
            "read-results" => comparing::show(&json_of(request)?, store)?,
            "compare" => comparing::compare(&json_of(request)?, store)?,
            "search" => self.start_search(json_of(request)?)?,
            "progress" => self.search().as_ref().map(|search| search.progress(store)).into(),
            "stop" => self.search().as_ref().map(Search::stop).is_some().into(),
            "plan" => self.viewer.show(store, &json_of(request)?)?,
            "order" => self.viewer.order(store, &json_of(request)?)?,
            "work-lists" => self.viewer.work_lists(store, &json_of(request)?)?,
            "choose" => self.viewer.choose(store, &json_of(request)?)?,
            _ => return Ok(None),
        }))
    }

    fn search(&self) -> MutexGuard<'_, Option<Search>> {
        self.search.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn start_search(&self, request: PlanRequest) -> Result<Value, Error> {
        let mut search = self.search();
        if search.as_ref().is_some_and(Search::is_running) {
            return Err(Error::input("another search is running", "wait for it, or stop it"));
        }
        *search = Some(Search::start(request, self.store.clone())?);
        Ok(Value::Null)
    }

    fn overview(&self) -> Value {
        let store = &*self.store;
        let listed = |plan: u32| {
            let request = read_note::<PlanRequest>(&store.request_file(plan)).ok().flatten();
            let files = request.as_ref().and_then(|own| store.files_of(own.reading.input).ok());
            let names = files.iter().flatten().filter_map(|file| file.file_name());
            json!({"plan": plan, "request": request, "files": names.map(|name| name.to_string_lossy()).collect_vec()})
        };
        json!({
            "folder": store.folder().to_string_lossy(),
            "given": self.given,
            "plans": store.plans().take(LISTED_PLANS).map(listed).collect_vec(),
            "isSearching": self.search().as_ref().is_some_and(Search::is_running),
            "mostBytes": limits::FRONT_BYTES,
        })
    }
}
