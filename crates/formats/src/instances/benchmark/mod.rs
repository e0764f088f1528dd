//! Benchmark files as they circulate: a line of sizes, then lines of numbers whose shape tells the form.

mod flow_shop;
mod routes;
mod setups;
mod single_machine;
mod workers;

use std::path::Path;

use itertools::Itertools;
use paretolab_problems::{ProblemKind, limits};

use self::routes::route;
use super::draft::{Draft, DraftJob, numbers_to};
use super::{Options, Rows};
use crate::Error;

use crate::input::grid::{Cell, Grid, Origin, Row};
use crate::input::header::plain_word;
use crate::input::number::{Exact, Spelling, looks_numeric};

/// Whether a text has the words of Taillard's files or the OR-Library's, whose prose could pass for a table.
pub(super) fn has_markers(text: &str) -> bool {
    text.lines().take(500).any(|line| {
        line.trim().starts_with("+++++")
            || line.trim() == single_machine::CICIRELLO
            || line.trim().to_lowercase().starts_with("nb of jobs, nb of machines")
            || line.trim().to_lowercase().starts_with("number of jobs, number of machines")
    })
}

struct Parser<'a> {
    grid: &'a Grid,
    next: usize,
    spelling: Spelling,
    options: &'a Options,
    /// Whether the name of the file or the user says that it is a flexible job shop.
    is_flexible: bool,
}

fn whole(text: &str) -> Option<usize> {
    let digits = text.strip_suffix(".0").unwrap_or(text);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.parse().unwrap_or(usize::MAX))
}

/// A line of data begins with a number, and is mostly numbers.
fn is_data(row: Row) -> bool {
    let words = row.filled().take(100);
    looks_numeric(row.text(0))
        && words.map(|word| if looks_numeric(word.1) { 1 } else { -1 }).sum::<i32>() > 0
}

pub(super) fn read(path: &Path, text: &str, options: &Options) -> Result<Vec<Draft>, Error> {
    let is_listed = |line: &str| {
        line.contains(',')
            && line.split(',').all(|part| part.trim().is_empty() || whole(part.trim()).is_some())
    };
    let has_commas = text
        .lines()
        .find(|line| line.trim_start().starts_with(|c: char| c.is_ascii_digit()))
        .is_some_and(is_listed);
    let grid = Grid::split(
        &text.replace([';', '\u{a0}', if has_commas { ',' } else { ';' }], " "),
        1,
        Origin::Words,
    )?;
    let cells = grid
        .rows()
        .filter(|&row| is_data(row))
        .flat_map(|row| (0..row.width).map(move |column| row.cell(column)));
    let is_flexible = match options.problem {
        Some(problem) => problem == ProblemKind::FlexibleJobShop,
        None => path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fjs")),
    };
    let mut parser = Parser {
        grid: &grid,
        next: 0,
        spelling: Spelling::of(cells, Origin::Words, options.decimal),
        options,
        is_flexible,
    };
    if text.contains(single_machine::CICIRELLO) {
        return Ok(vec![parser.cicirello()?]);
    }
    // The OR-Library's `wt` files have no sizes, so they come last.
    read_all(&mut parser).or_else(|error| parser.weighted_tardiness(path).unwrap_or(Err(error)))
}

fn read_all(parser: &mut Parser) -> Result<Vec<Draft>, Error> {
    let mut drafts = Vec::new();
    let mut name = None;
    while let Some(row) = parser.peek() {
        if is_data(row) {
            if drafts.len() == crate::limits::INSTANCES {
                return Err(Error::beyond_limit("instances", drafts.len()).at(row.line));
            }
            let mut draft = parser.instance(!drafts.is_empty())?;
            draft.name = name.take();
            drafts.push(draft);
            continue;
        }
        if row.text(0).eq_ignore_ascii_case("instance") && row.width == 2 {
            name = Some(row.text(1).to_owned());
        }
        parser.next += 1;
    }
    if drafts.is_empty() {
        return Err(not_an_instance().at(1));
    }
    match name {
        Some(name) => Err(parser.cut_off(&format!("the numbers of instance `{name}`"))),
        None => Ok(drafts),
    }
}

fn not_an_instance() -> Error {
    Error::new(
        "this is neither a header of a sheet nor the sizes of a benchmark file",
        "begin with a header such as `job,M1,M2` or `job,family,processing,due`, or with the numbers of jobs and machines; name an OR-Library file of weighted tardiness by its size, as wt40.txt",
    )
}

impl<'a> Parser<'a> {
    fn peek(&mut self) -> Option<Row<'a>> {
        while self.next < self.grid.len() && self.grid.row(self.next).is_comment() {
            self.next += 1;
        }
        (self.next < self.grid.len()).then(|| self.grid.row(self.next))
    }

    fn skip_heading(&mut self, heading: &str) -> bool {
        let found = self.peek().is_some_and(|row| {
            plain_word(&row.filled().take(4).map(|word| word.1).join("")) == heading
        });
        self.next += usize::from(found);
        found
    }

    fn cut_off(&self, missing: &str) -> Error {
        let line = self.grid.row(self.next.min(self.grid.len() - 1)).line;
        Error::new(
            format!("the data stop before {missing}"),
            "check the sizes in the first line; the file may be cut off",
        )
        .at(line)
    }

    /// The next `count` lines of data, each `width` numbers long if that is given.
    fn lines(
        &mut self,
        count: usize,
        width: Option<usize>,
        of: &str,
    ) -> Result<Vec<Row<'a>>, Error> {
        let line = |number: usize| {
            let row = self
                .peek()
                .filter(|&row| is_data(row))
                .ok_or_else(|| self.cut_off(&format!("{of} {number} of {count}")))?;
            self.next += 1;
            match width.filter(|&width| width != row.width) {
                Some(width) => Err(Error::new(
                    format!("{of} {number} has {} numbers, not {width}", row.width),
                    "correct the line; the file may be cut off",
                )
                .at(row.line)),
                None => Ok(row),
            }
        };
        (1..=count).map(line).collect()
    }

    /// The next `count` numbers with their lines, however they are wrapped.
    fn stream(&mut self, count: usize) -> Result<Vec<(usize, Cell<'a>)>, Error> {
        let mut cells = Vec::new();
        while cells.len() < count {
            let row = self
                .peek()
                .filter(|&row| is_data(row))
                .ok_or_else(|| self.cut_off(&format!("number {} of {count}", cells.len() + 1)))?;
            self.next += 1;
            cells.extend((0..row.width).map(|column| (row.line, row.cell(column))));
            if cells.len() > count {
                return Err(Error::new(
                    format!("there are more than the {count} numbers that the sizes call for"),
                    "correct the sizes or the lines",
                )
                .at(row.line));
            }
        }
        Ok(cells)
    }

    fn number(&self, (line, cell): (usize, Cell), what: &str, job: usize) -> Result<Exact, Error> {
        self.spelling
            .exact(cell, &|| format!("{what} of job {}", job + 1))
            .map_err(|error| error.at(line))
    }

    fn instance(&mut self, follows_another: bool) -> Result<Draft, Error> {
        let head = self.lines(1, None, "line")?[0];
        let sizes = match head.width {
            1 if !follows_another => [head.text(0), self.stream(1)?[0].1.text],
            2 | 3 | 5 | 6 => [head.text(0), head.text(1)],
            _ => [""; 2],
        };
        let surplus = || {
            Error::new(
                "there are more lines of numbers than the sizes call for",
                "check the sizes in the first line; lines of setups need `SSD` above them",
            )
            .at(head.line)
        };
        let [Some(jobs @ 1..), Some(machines @ 1..)] = sizes.map(whole) else {
            return Err(if follows_another { surplus() } else { not_an_instance().at(head.line) });
        };
        for (what, count, limit) in [
            ("jobs", jobs, limits::JOBS),
            ("machines", machines, limits::MACHINES),
            (
                "processing times",
                jobs.saturating_mul(machines),
                if self.is_flexible { usize::MAX } else { limits::TIMES },
            ),
        ] {
            Error::check_limit(what, count, limit).map_err(|error| error.at(head.line))?;
        }
        let is_taillard = self.skip_heading("processingtimes");
        let has_times = self.skip_heading("times");
        if head.width == 6 && !has_times && !self.has_machine_rows(jobs, machines) {
            return Err(if follows_another { surplus() } else { not_an_instance().at(head.line) });
        }
        if follows_another
            && !is_taillard
            && self.peek().is_none_or(|row| !is_data(row))
            && head.width > 2
        {
            return Err(surplus());
        }
        let mut draft = match head.width {
            1 => self.after_lone_sizes(jobs, machines)?,
            _ if self.has_workers(head, jobs) => self.with_workers(head, jobs, machines)?,
            _ if has_times || self.has_machine_rows(jobs, machines) => {
                self.times_then_machines(jobs, machines)?
            }
            _ if self.is_one_stage(machines) => self.parallel_machines(jobs, machines)?,
            _ if is_taillard || (head.width == 5 && self.options.rows.is_none()) => {
                let cells = self.stream(jobs * machines)?;
                self.flow_shop(jobs, numbers_to(machines), |job, machine| {
                    cells[machine * jobs + job]
                })?
            }
            _ => self.by_shape(jobs, machines)?,
        };
        self.sections(&mut draft).map(|()| draft)
    }

    /// What may follow the times, in either order.
    fn sections(&mut self, draft: &mut Draft) -> Result<(), Error> {
        loop {
            if self.skip_heading("reldue") {
                self.due_dates(&mut draft.jobs)?;
            } else if self.skip_heading("ssd") {
                self.setup_matrices(draft)?;
            } else {
                return self.refuse_operation_setups(draft);
            }
        }
    }

    /// The lines of data that follow without a break.
    fn ahead(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let grid = self.grid;
        (self.next..grid.len())
            .map(|index| grid.row(index))
            .filter(|row| !row.is_comment())
            .take_while(|&row| is_data(row))
    }

    /// Whether so many lines of this width follow, after `skipped` others.
    fn has_lines(&self, skipped: usize, count: usize, width: usize) -> bool {
        self.ahead().skip(skipped).take(count).filter(|row| row.width == width).count() == count
    }

    fn by_shape(&mut self, jobs: usize, machines: usize) -> Result<Draft, Error> {
        let first =
            self.peek().filter(|&row| is_data(row)).ok_or_else(|| self.cut_off("the first job"))?;
        if first.width > 3 * limits::TIMES + 1 {
            return Err(Error::beyond_limit("processing times", limits::TIMES).at(first.line));
        }
        let is_route = route(first)
            .is_ok_and(|route| route.iter().flatten().all(|choice| choice.0 <= machines));
        let named = || (0..machines).map(|pair| whole(first.text(2 * pair)));
        let is_pairs = first.width == 2 * machines
            && (first.width != jobs
                || (named().all_unique()
                    && named().all(|machine| machine.is_some_and(|machine| machine <= machines))));
        let all_routes =
            || self.ahead().take(jobs).filter(|&row| route(row).is_ok()).count() == jobs;
        let is_uneven = !self.ahead().take(jobs).map(|row| row.width).all_equal();
        let is_matrix = (is_pairs || first.width == machines || first.width == jobs)
            && !(is_uneven && all_routes());
        if self.is_ragged(jobs, machines) && !all_routes() {
            return self.ragged(jobs, machines);
        }
        if is_route
            && is_matrix
            && !self.is_flexible
            && self.options.problem.is_none()
            && all_routes()
        {
            let fix = "say which with --problem flow-shop or --problem flexible-job-shop";
            return Err(Error::new("the lines could be a flow shop or a flexible job shop", fix)
                .at(first.line));
        }
        if (is_route && (self.is_flexible || !is_matrix)) || (self.is_flexible && !is_matrix) {
            let rows = self.lines(jobs, None, "job")?;
            return self.job_shop(&rows, rows.iter().copied().map(route).try_collect()?, machines);
        }
        if is_pairs {
            return self.pairs(jobs, machines);
        }
        self.matrix(first, jobs, machines)
    }

    fn matrix(&mut self, first: Row, jobs: usize, machines: usize) -> Result<Draft, Error> {
        let shape = match (first.width == machines, first.width == jobs, self.options.rows) {
            (.., Some(rows)) => rows,
            (true, true, None) if jobs > 1 => {
                return Err(Error::new(
                    "the matrix is square, so its rows could be jobs or machines",
                    "say which with --rows jobs or --rows machines",
                )
                .at(first.line));
            }
            (true, ..) => Rows::Jobs,
            (_, true, _) => Rows::Machines,
            _ => {
                let cause = format!(
                    "{} numbers fit no layout of {jobs} jobs on {machines} machines",
                    first.width
                );
                let fix = format!(
                    "give a job's {machines} times, its {machines} pairs of machine and time, a machine's {jobs} times, or a line of a .fjs file"
                );
                return Err(Error::new(cause, fix).at(first.line));
            }
        };
        let rows = if shape == Rows::Jobs {
            self.lines(jobs, Some(machines), "job")?
        } else {
            self.lines(machines, Some(jobs), "machine")?
        };
        let cell = |row: usize, column: usize| (rows[row].line, rows[row].cell(column));
        let mut draft = self.flow_shop(jobs, numbers_to(machines), |job, machine| {
            if shape == Rows::Jobs { cell(job, machine) } else { cell(machine, job) }
        })?;
        draft.notes.push(format!(
            "a row for each {}",
            if shape == Rows::Jobs { "job" } else { "machine" }
        ));
        Ok(draft)
    }

    /// Release, due date, an unused number and weight, with −1 for none.
    fn due_dates(&mut self, jobs: &mut [DraftJob]) -> Result<(), Error> {
        for (index, row) in
            self.lines(jobs.len(), Some(4), "the Reldue line of job")?.into_iter().enumerate()
        {
            let given = |column: usize, what: &str| {
                self.number((row.line, row.cell(column)), what, index)
                    .map(|number| Some(number).filter(|&number| number != Exact::whole(-1)))
            };
            jobs[index].release = given(0, "the release date")?;
            (jobs[index].due, jobs[index].weight) =
                (given(1, "the due date")?, given(3, "the weight")?);
            if jobs[index].weight.is_some_and(|weight| weight < Exact::default()) {
                return Err(Error::new(
                    format!("job {} has a negative weight", index + 1),
                    "use 0 or more, or -1 for none",
                )
                .at(row.line));
            }
        }
        Ok(())
    }
}
