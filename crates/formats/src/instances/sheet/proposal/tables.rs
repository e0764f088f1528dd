//! Settles the columns of a table of work or of orders, once its kind is known.

use paretolab_problems::ProblemKind;

use super::guess::{Column, Guess};
use crate::instances::sheet::cells::Word;
use crate::instances::sheet::mapping::{Kind, Role, Shape};

/// The roles that only one column of a table has, unless the user says so.
const SINGLE_ROLES: [Role; 16] = [
    Role::Product,
    Role::Family,
    Role::Operation,
    Role::Machine,
    Role::Time,
    Role::UnitTime,
    Role::Speed,
    Role::Remaining,
    Role::Quantity,
    Role::DoneQuantity,
    Role::Efficiency,
    Role::Release,
    Role::Due,
    Role::Weight,
    Role::Deadline,
    Role::Unbroken,
];

impl Guess<'_> {
    /// Gives the table its kind, and takes back the roles that such a table cannot have.
    pub(super) fn become_kind(&mut self, kind: Kind) {
        self.kind = kind;
        if kind == Kind::Orders && self.with(Role::Job).any(|column| !column.names_products()) {
            self.all
                .iter_mut()
                .filter(|column| column.names_products())
                .for_each(|column| column.role = Role::Product);
        }
        for column in self.all.iter_mut().filter(|column| !kind.takes(column.role)) {
            match column.role {
                Role::Job => column.leave_out("another column has its role"),
                _ => column.role = Role::Ignore,
            }
        }
        self.keep_one(Role::Job);
        self.find_pins();
        self.warn_of_unmodelled();
        self.check_faults();
    }

    fn likely_shape(&self, problem: Option<ProblemKind>) -> Shape {
        let has_times = self.times().next().is_some();
        let names_machines =
            self.with(Role::Machine).any(|column| column.is_given || !self.is_numeric(column));
        let has_routes =
            self.has(Role::Machine) && (has_times || (self.has(Role::Operation) && names_machines));
        match problem {
            _ if self.has(Role::Stage) => Shape::Stages,
            Some(ProblemKind::SingleMachine) => Shape::Single,
            _ if has_routes => Shape::Routes,
            Some(ProblemKind::FlowShop | ProblemKind::NoWaitFlowShop) => Shape::Stages,
            problem if self.has_one_time_column(problem.is_some()) => Shape::Single,
            _ => Shape::Stages,
        }
    }

    /// Finds the columns that give the machines and the times.
    pub(super) fn settle_work(&mut self, problem: Option<ProblemKind>, has_ordered_quantity: bool) {
        match self.likely_shape(problem) {
            Shape::Stages => self.find_stages(),
            Shape::Routes => {
                for place in self
                    .places(|column| column.is_open() && column.heading.kind == Word::WaitInRoutes)
                {
                    self.all[place].role = Role::Wait;
                }
            }
            Shape::Single => {
                for place in self.places(|column| {
                    matches!(column.role, Role::Wait | Role::Operation | Role::Machine)
                }) {
                    let name = &self.all[place].name;
                    self.warnings.push(format!(
                        "the plan ignores `{name}`: each job is one operation on a single machine"
                    ));
                    self.all[place].leave_out("a single machine");
                }
            }
        }
        self.choose_time(has_ordered_quantity || self.has(Role::Quantity));
        self.keep_single_roles();
        self.find_units();
    }

    pub(super) fn keep_single_roles(&mut self) {
        SINGLE_ROLES.into_iter().for_each(|role| self.keep_one(role));
    }

    /// Whether any time depends on the quantity, or may once the questions are answered.
    pub(super) fn is_multiplied(&self) -> bool {
        self.times().any(|column: &Column| column.needs_quantity() || column.question.is_some())
    }
}
