//! A sheet whose columns are being given roles, with the questions that come up.

use std::collections::HashSet;

use itertools::Itertools;

use super::defaults;
use crate::input::questions::{Question, samples};
use crate::instances::sheet::cells::{Heading, Layout, Sheet};
use crate::instances::sheet::mapping::{Basis, ColumnMap, Kind, Remark, Role, Shape, TableMap};

/// A role that a column may have, and the words that complete "if…".
pub(super) type Answer<'a> = (Role, &'a str);

pub(super) const NO_CONCERN: Answer = (Role::Ignore, "it does not bear on the plan");

pub(super) struct Column {
    /// Its place among the guess's columns.
    pub(super) place: usize,
    /// Its place in a row of the sheet.
    pub(super) index: usize,
    pub(super) name: String,
    pub(super) heading: Heading,
    pub(super) role: Role,
    /// Whether the user gave its role.
    pub(super) is_given: bool,
    /// Why it is left out.
    pub(super) reason: Option<&'static str>,
    pub(super) question: Option<Question>,
    pub(super) per: Option<Basis>,
    /// For a status: the unusual values that mean open work.
    pub(super) open: Vec<String>,
}

impl Column {
    pub(super) fn leave_out(&mut self, reason: &'static str) {
        (self.role, self.reason) = (Role::Ignore, Some(reason));
    }

    /// Whether nothing has told yet what it is, and no question asks.
    pub(super) fn is_open(&self) -> bool {
        self.role == Role::Ignore
            && !self.is_given
            && self.reason.is_none()
            && self.question.is_none()
    }

    /// Whether it is left out without the user having said so.
    pub(super) fn is_unused(&self) -> bool {
        self.role == Role::Ignore && !self.is_given && self.question.is_none()
    }

    /// Whether its times depend on the quantity.
    pub(super) fn needs_quantity(&self) -> bool {
        match self.role {
            Role::UnitTime | Role::Speed => true,
            Role::Stage => self.per.is_some() || self.heading.pieces().is_some(),
            _ => false,
        }
    }
}

pub(super) struct Guess<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) layout: Layout<'a>,
    pub(super) kind: Kind,
    pub(super) all: Vec<Column>,
    pub(super) warnings: Vec<String>,
    /// A question about the whole table.
    pub(super) question: Option<Question>,
    /// The headings that other sheets have too, so that a flag must name the sheet.
    pub(super) shared: HashSet<String>,
}

impl<'a> Guess<'a> {
    pub(super) fn new(sheet: &'a Sheet, layout: Layout<'a>, kind: Kind) -> Self {
        let column = |(place, head): (usize, &crate::instances::sheet::cells::Head)| Column {
            place,
            index: head.index,
            name: head.name.clone(),
            heading: head.heading.clone(),
            role: Role::Ignore,
            is_given: false,
            reason: None,
            question: None,
            per: None,
            open: Vec::new(),
        };
        let all = layout.heads.iter().enumerate().map(column).collect();
        Self {
            sheet,
            layout,
            kind,
            all,
            warnings: Vec::new(),
            question: None,
            shared: HashSet::new(),
        }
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

    /// The columns that tell how long an operation runs.
    pub(super) fn times(&self) -> impl Iterator<Item = &Column> + Clone {
        self.all.iter().filter(|column| column.role.is_work())
    }

    pub(super) fn shape(&self) -> Shape {
        Shape::of(self.has(Role::Stage), self.has(Role::Machine))
    }

    /// The role of the columns that its rows are grouped by.
    pub(super) fn key(&self) -> Role {
        if self.kind == Kind::Routings { Role::Product } else { Role::Job }
    }

    /// The places of the columns that pass a test.
    pub(super) fn places(&self, test: impl Fn(&Column) -> bool) -> Vec<usize> {
        self.all.iter().positions(test).collect()
    }

    pub(super) fn cells(&self, column: &Column) -> impl Iterator<Item = &'a str> {
        self.layout.cells(column.index)
    }

    pub(super) fn is_empty(&self, column: &Column) -> bool {
        self.cells(column).next().is_none()
    }

    pub(super) fn is_numeric(&self, column: &Column) -> bool {
        self.layout.is_numeric(column.index)
    }

    pub(super) fn flag(&self, column: &Column, role: Role) -> String {
        match self.shared.contains(&column.name) {
            true => role.flag(&format!("{}.{}", self.sheet.name, column.name)),
            false => role.flag(&column.name),
        }
    }

    /// A question that begins with the column's sheet, its name and some of its values.
    pub(super) fn about(&self, column: &Column, doubt: &str) -> Question {
        let values = Some(samples(self.cells(column))).filter(|values| !values.is_empty());
        let values = values.map_or(String::new(), |values| format!(" ({values})"));
        Question::new(format!("{}`{}`{values} {doubt}", self.sheet.place.prefix(), column.name))
    }

    pub(super) fn question(&self, column: &Column, doubt: &str, answers: &[Answer]) -> Question {
        let answers =
            answers.iter().filter(|answer| self.kind.takes(answer.0)).unique_by(|answer| answer.0);
        answers.fold(self.about(column, doubt), |question, (role, meaning)| {
            question.or(self.flag(column, *role), meaning)
        })
    }

    /// Asks about a column, unless a question about it is open already.
    pub(super) fn put(&mut self, place: usize, question: Question) {
        self.all[place].question.get_or_insert(question);
    }

    pub(super) fn ask(&mut self, place: usize, doubt: &str, answers: &[Answer]) {
        self.put(place, self.question(&self.all[place], doubt, answers));
    }

    pub(super) fn questions(&self) -> impl Iterator<Item = &Question> {
        self.question.iter().chain(self.all.iter().filter_map(|column| column.question.as_ref()))
    }

    pub(super) fn to_map(&self) -> TableMap {
        let texts = |question: &Option<Question>| question.iter().map(Question::text).collect();
        let column = |column: &Column| {
            let unknown = column.is_open().then_some("not recognised");
            let remark = Remark {
                reason: column.reason.or(unknown),
                samples: samples(self.cells(column)).replace('`', ""),
                questions: texts(&column.question),
            };
            ColumnMap {
                per: column.per,
                open: column.open.clone(),
                remark,
                ..ColumnMap::new(&column.name, column.role)
            }
        };
        let mut columns = self.all.iter().map(column).enumerate().collect_vec();
        defaults::complete(&mut columns, &self.layout);
        TableMap {
            columns: Some(columns.into_iter().map(|column| column.1).collect()),
            remark: Remark { questions: texts(&self.question), ..Remark::default() },
            ..TableMap::new(&self.sheet.name, self.kind)
        }
    }
}
