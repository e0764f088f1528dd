//! What the columns of a planner's sheet mean, and so which shop it is.

use itertools::Itertools;
use paretolab_problems::ProblemKind;

use super::Role;
use super::layout::Layout;
use super::words::{Heading, Names, is_in, tokens};
use crate::Error;
use crate::input::workbook::UNCOMPUTED;
use crate::instances::Options;
use crate::instances::dates::is_date;

const SAMPLED_CELLS: usize = 5000;

pub(super) struct Column {
    pub(super) index: usize,
    pub(super) heading: Heading,
    pub(super) role: Role,
    /// Whether the user gave its role.
    pub(super) is_given: bool,
    /// Why it is left out.
    pub(super) reason: &'static str,
}

impl Column {
    pub(super) fn name(&self) -> String {
        if self.heading.text.is_empty() {
            format!("column {}", self.index + 1)
        } else {
            self.heading.text.clone()
        }
    }

    pub(super) fn flag(&self, role: Role) -> String {
        role.flag(&self.name())
    }

    pub(super) fn leave_out(&mut self, reason: &'static str) {
        (self.role, self.reason) = (Role::Ignore, reason);
    }

    /// What a word of an unknown heading hints at. `Ignore` stands for something that has no role.
    pub(super) fn hinted_role(&self) -> Option<Role> {
        let marks = [
            ("due-mark", Role::Due),
            ("release-mark", Role::Release),
            ("after-mark", Role::After),
            ("machine-mark", Role::Machine),
            ("other-mark", Role::Ignore),
        ];
        // `Paint line` is a machine, and `Line` a row's number.
        let is_machine =
            self.heading.tokens.len() > 1 && self.heading.tokens.iter().any(|word| word == "line");
        marks.into_iter().find(|mark| self.heading.has(mark.0) && !is_machine).map(|mark| mark.1)
    }

    /// Whether nothing has told yet what it is.
    pub(super) fn is_open(&self) -> bool {
        self.role == Role::Ignore && !self.is_given && self.reason.is_empty()
    }
}

pub(super) struct Columns {
    pub(super) all: Vec<Column>,
    pub(super) kind: ProblemKind,
    pub(super) warnings: Vec<String>,
    /// The line of the header.
    pub(super) line: usize,
}

impl Columns {
    pub(super) fn of(layout: &Layout, options: &Options) -> Result<Self, Error> {
        let column = |(index, heading): &(usize, Heading)| Column {
            index: *index,
            heading: heading.clone(),
            role: Role::Ignore,
            is_given: false,
            reason: "",
        };
        let mut columns = Self {
            all: layout.headings.iter().map(column).collect(),
            kind: ProblemKind::FlowShop,
            warnings: Vec::new(),
            line: layout.line,
        };
        columns.take_given(options)?;
        columns.guess(layout);
        columns.keep_one(layout, Role::Job)?;
        columns.find_jobs(layout);
        columns.check_cells(layout)?;
        columns.choose_shop(layout, options)?;
        for role in [
            Role::Family,
            Role::Operation,
            Role::Machine,
            Role::Time,
            Role::Quantity,
            Role::Release,
            Role::Due,
            Role::Weight,
        ] {
            columns.keep_one(layout, role)?;
        }
        columns.check_needs()?;
        columns.warn_of_open_columns(layout);
        Ok(columns)
    }

    pub(super) fn with(&self, role: Role) -> impl Iterator<Item = &Column> + Clone {
        self.all.iter().filter(move |column| column.role == role)
    }

    pub(super) fn get(&self, role: Role) -> Option<&Column> {
        self.with(role).next()
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.get(role).is_some()
    }

    pub(super) fn refuse(&self, cause: String, fix: String) -> Error {
        Error::new(cause, fix).at(self.line)
    }

    fn take_given(&mut self, options: &Options) -> Result<(), Error> {
        let mut names = Names::default();
        let mut spelled = |text: &str| names.of(&text.split_whitespace().join(" ").to_lowercase());
        for given in &options.columns {
            let wanted = spelled(&given.heading);
            let is_exact = self.all.iter().any(|column| column.heading.text == given.heading);
            let mut is_meant = |column: &Column| match is_exact {
                true => column.heading.text == given.heading,
                false => {
                    spelled(&column.heading.text) == wanted
                        || format!("column {}", column.index + 1) == wanted
                }
            };
            let meant = self.all.iter().positions(&mut is_meant).collect_vec();
            if meant.is_empty() {
                let headings = self
                    .all
                    .iter()
                    .take(40)
                    .map(|column| format!("`{}`", column.name()))
                    .join(", ");
                return Err(self.refuse(
                    format!("there is no column `{}`", given.heading),
                    format!("name one of {headings}"),
                ));
            }
            for column in meant {
                let column = &mut self.all[column];
                (column.role, column.is_given) = (given.role, true);
                column.heading.is_per_piece = given.role == Role::UnitTime
                    || (column.heading.is_per_piece && given.role == Role::Stage);
            }
        }
        Ok(())
    }

    fn guess(&mut self, layout: &Layout) {
        let has_due = self.all.iter().any(|column| {
            column.role == Role::Due || (column.heading.kind == "due" && !column.is_given)
        });
        for column in self.all.iter_mut().filter(|column| !column.is_given) {
            let name = column.name();
            let heading = &column.heading;
            let mut ignored = |what: &str, or: String| {
                self.warnings.push(format!("the plan ignores `{name}`: {what}{or}"))
            };
            match heading.kind {
                "deadline" if !has_due => column.role = Role::Due,
                "operator" | "fixed-start" | "deadline" | "priority"
                    if layout.cells(column.index).next().is_none() =>
                {
                    column.leave_out("empty")
                }
                "operator" => {
                    ignored(
                        "operators and tools are not modelled, so one may be needed in two places at once",
                        String::new(),
                    );
                    column.leave_out("not modelled");
                }
                "fixed-start" => {
                    ignored(
                        "fixed starts are not modelled",
                        format!(
                            "; if it is the earliest start, add {}",
                            column.flag(Role::Release)
                        ),
                    );
                    column.leave_out("not modelled");
                }
                "deadline" => {
                    ignored(
                        "a hard deadline beside a due date is not modelled, and may be missed",
                        format!("; to plan for it instead, add {}", column.flag(Role::Due)),
                    );
                    column.leave_out("not modelled");
                }
                "priority" => {
                    ignored(
                        "a priority of 1 may be the highest or the lowest",
                        format!("; if more is more urgent, add {}", column.flag(Role::Weight)),
                    );
                    column.leave_out("a priority, which may count up or down");
                }
                "weight" | "" if heading.has("mass-mark") && heading.has("weight") => {
                    column.leave_out("a mass")
                }
                "remark" => column.leave_out("a remark"),
                "" if heading.has("setup")
                    && layout.is_numeric(column.index)
                    && !heading.has("measure-mark") =>
                {
                    column.role = Role::Setup
                }
                kind => column.role = Role::named(kind).unwrap_or(Role::Ignore),
            }
        }
    }

    /// Of several columns in a role, keeps the one that was given or that has the likeliest word.
    fn keep_one(&mut self, layout: &Layout, role: Role) -> Result<(), Error> {
        let unlikeliness = |column: &Column| {
            (
                !column.is_given,
                role == Role::Operation && !layout.is_numeric(column.index),
                column.heading.rank,
            )
        };
        let rivals = self.with(role).sorted_by_key(|column| unlikeliness(column)).collect_vec();
        let [first, second, ..] = rivals[..] else { return Ok(()) };
        if second.is_given
            || !(first.is_given
                || matches!(role, Role::Job | Role::Family | Role::Operation | Role::Quantity))
        {
            let place = |column: &Column| {
                if first.name() == second.name() {
                    Role::Ignore.flag(&format!("column {}", column.index + 1))
                } else {
                    column.flag(Role::Ignore)
                }
            };
            return Err(self.refuse(
                format!("the columns `{}` and `{}` mean the same", first.name(), second.name()),
                format!("leave one out with {} or {}", place(second), place(first)),
            ));
        }
        let kept = first.index;
        self.all
            .iter_mut()
            .filter(|column| column.role == role && column.index != kept)
            .for_each(|column| column.leave_out("another column has its role"));
        Ok(())
    }

    /// With no known word for them, the jobs are the first column, unless that holds times.
    fn find_jobs(&mut self, layout: &Layout) {
        let has_jobs = self.has(Role::Job);
        if let Some(first) = self.all.first_mut().filter(|first| !has_jobs && first.is_open()) {
            let is_id = first.heading.has("id-mark") || first.heading.text.contains('#');
            if first.heading.text.is_empty() || is_id || !layout.is_numeric(first.index) {
                first.role = Role::Job;
            }
        }
    }

    /// Refuses errors and formulas with no value, in any column that may count.
    fn check_cells(&self, layout: &Layout) -> Result<(), Error> {
        const ERRORS: [&str; 8] =
            ["#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"];
        for column in
            self.all.iter().filter(|column| column.role != Role::Ignore || column.is_open())
        {
            let is_faulty = |text: &str| {
                text == UNCOMPUTED || ERRORS.iter().any(|error| text.eq_ignore_ascii_case(error))
            };
            let Some(row) = layout
                .grid
                .rows()
                .find(|row| row.line > layout.line && is_faulty(row.text(column.index)))
            else {
                continue;
            };
            let (fault, fix) = match row.text(column.index) {
                UNCOMPUTED => (
                    "a formula that was never computed".into(),
                    "open the workbook in a spreadsheet program, compute and save it",
                ),
                error => (format!("the error {error}"), "correct its formula"),
            };
            let cause = format!("the cell under `{}` holds {fault}", column.name());
            return Err(Error::new(
                cause,
                format!("{fix}; if the column does not count, add {}", column.flag(Role::Ignore)),
            )
            .at(row.line));
        }
        Ok(())
    }

    fn choose_shop(&mut self, layout: &Layout, options: &Options) -> Result<(), Error> {
        let has_times = self.has(Role::Time) || self.has(Role::UnitTime);
        let has_routes = self.has(Role::Machine)
            && (has_times
                || (self.has(Role::Operation)
                    && !self.all.iter().any(|column| {
                        column.role == Role::Machine && layout.is_numeric(column.index)
                    })));
        self.kind = match options.problem {
            _ if self.has(Role::Stage) => ProblemKind::FlowShop,
            Some(ProblemKind::SingleMachine) => ProblemKind::SingleMachine,
            _ if has_routes => ProblemKind::FlexibleJobShop,
            Some(ProblemKind::FlowShop | ProblemKind::NoWaitFlowShop) => ProblemKind::FlowShop,
            problem if self.is_one_time_column(layout, problem.is_some()) => {
                ProblemKind::SingleMachine
            }
            _ => ProblemKind::FlowShop,
        };
        if self.kind == ProblemKind::FlowShop {
            return self.find_stages(layout);
        }
        let has_routes = self.kind == ProblemKind::FlexibleJobShop;
        for column in &mut self.all {
            match column.role {
                Role::Ignore
                    if has_routes
                        && column.is_open()
                        && column.heading.kind == "wait-in-routes" =>
                {
                    column.role = Role::Wait
                }
                Role::Wait | Role::Operation | Role::Machine if !has_routes => {
                    self.warnings.push(format!(
                        "the plan ignores `{}`: each job is one operation on a single machine",
                        column.name()
                    ));
                    column.leave_out("a single machine");
                }
                _ => {}
            }
        }
        self.choose_time(layout)
    }

    /// Between a whole time and a time for each piece.
    fn choose_time(&mut self, layout: &Layout) -> Result<(), Error> {
        let (Some(whole), Some(each)) = (self.get(Role::Time), self.get(Role::UnitTime)) else {
            return Ok(());
        };
        let number = |row: &crate::input::grid::Row, column: &Column| {
            super::totals::rough_number(row.text(column.index)).unwrap_or(f64::NAN)
        };
        let is_product = |quantity: &Column| {
            layout.rows.iter().all(|row| {
                (number(row, quantity) * number(row, each) - number(row, whole)).abs()
                    <= 0.01 * number(row, whole)
            })
        };
        let surplus = match (whole.is_given, each.is_given) {
            (false, true) => Role::Time,
            (true, false) => Role::UnitTime,
            _ if self.get(Role::Quantity).is_none_or(is_product) => Role::UnitTime,
            _ => {
                let cause =
                    format!("both `{}` and `{}` could give the time", whole.name(), each.name());
                return Err(self.refuse(
                    cause,
                    format!(
                        "choose with {} or {}; to add them, {}",
                        whole.flag(Role::Time),
                        each.flag(Role::UnitTime),
                        whole.flag(Role::Setup)
                    ),
                ));
            }
        };
        self.all
            .iter_mut()
            .filter(|column| column.role == surplus)
            .for_each(|column| column.leave_out("another column gives the time"));
        Ok(())
    }

    /// The columns that hold work.
    pub(super) fn times(&self) -> impl Iterator<Item = &Column> + Clone {
        self.all
            .iter()
            .filter(|column| matches!(column.role, Role::Time | Role::UnitTime | Role::Stage))
    }

    pub(super) fn lacks(&self, what: &str, role: Role) -> Error {
        let open = self.all.iter().filter(|column| column.is_open()).take(12).collect_vec();
        let unknown = (!open.is_empty()).then(|| {
            format!(
                "; not recognised: {}",
                open.iter().map(|column| format!("`{}`", column.name())).join(", ")
            )
        });
        let flag = open.last().map_or_else(|| role.flag("HEADING"), |column| column.flag(role));
        self.refuse(
            format!("the header has no column for {what}{}", unknown.unwrap_or_default()),
            format!("head one `{}`, or name it as in {flag}", role.name()),
        )
    }

    fn check_needs(&mut self) -> Result<(), Error> {
        let Some(time) = self.times().next() else {
            return Err(self.lacks("the processing times", Role::Time));
        };
        if self.kind == ProblemKind::FlexibleJobShop && !self.has(Role::Job) {
            return Err(self.lacks("the jobs", Role::Job));
        }
        if let (Some(second), false) = (self.times().nth(1), self.kind == ProblemKind::FlowShop) {
            return Err(self.refuse(
                format!("the columns `{}` and `{}` mean the same", time.name(), second.name()),
                format!("leave one out with {}", second.flag(Role::Ignore)),
            ));
        }
        let per_piece = self.times().find(|column| column.heading.is_per_piece);
        match (per_piece, self.get(Role::Quantity)) {
            (Some(each), None) => {
                let mut error = self.lacks(
                    &format!("the quantity, and `{}` is a time for each piece", each.name()),
                    Role::Quantity,
                );
                error.fix += &format!("; if it is the whole time, add {}", each.flag(Role::Time));
                return Err(error);
            }
            (None, Some(quantity)) => {
                let flags =
                    self.times().take(12).map(|column| column.flag(Role::UnitTime)).join(" ");
                self.warnings.push(format!("the times are taken for the whole job, and not multiplied by `{}`; if they are for each piece, add {flags}", quantity.name()));
                self.all.iter_mut().filter(|column| column.role == Role::Quantity).for_each(
                    |column| column.leave_out("a quantity, and no time is for each piece"),
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn warn_of_open_columns(&mut self, layout: &Layout) {
        for column in
            self.all.iter().filter(|column| column.role == Role::Ignore && !column.is_given)
        {
            let name = column.name();
            let Some(sample) = layout.cells(column.index).next() else { continue };
            let is_over =
                |text: &&str| text.len() < 20 && is_in("finished", &tokens(text).concat());
            let is_id = column.heading.has("id-mark") || is_in("job", &column.heading.word);
            let advice = |what: &str, roles: &[Role]| {
                let flags = roles.iter().map(|&role| column.flag(role)).join(" or ");
                Some(format!(
                    "`{name}` {what}is left out; if it counts, give it a role, as in {flags}"
                ))
            };
            self.warnings.extend(match (layout.cells(column.index).take(SAMPLED_CELLS).find(is_over), column.hinted_role()) {
                (Some(word), _) => Some(format!("rows whose `{name}` is `{word}` are planned like the rest")),
                _ if !column.is_open() || column.heading.has("id-mark") => None,
                (_, Some(Role::Machine)) => Some(format!("the plan ignores `{name}`; give routes as a row for each operation, and a choice of machines as a list in one cell")),
                (_, Some(role)) if role != Role::Ignore => advice("", &[role]),
                _ if is_date(sample) => advice("holds dates and ", &[Role::Due, Role::Release]),
                _ if is_id || !layout.is_numeric(column.index) => None,
                _ if self.kind == ProblemKind::SingleMachine => advice("holds numbers and ", &[Role::Due, Role::Stage]),
                _ => advice("holds numbers and ", &[Role::Due, Role::Setup]),
            });
        }
    }
}
