//! Whether times are multiplied by a quantity, and what the pieces that are done take from it.

use itertools::Itertools;

use super::guess::{Column, Guess, NO_CONCERN};
use crate::input::grid::Row;
use crate::instances::sheet::cells::text::rough_number;
use crate::instances::sheet::cells::words::is_in;
use crate::instances::sheet::cells::{Per, Word};
use crate::instances::sheet::mapping::{Kind, Role, Shape};

/// The relative error allowed where a whole time is compared with a quantity times a time for each piece.
const PRODUCT_TOLERANCE: f64 = 0.01;

impl<'a> Guess<'a> {
    /// Chooses between a whole time and a time that depends on the quantity.
    pub(super) fn choose_time(&mut self, has_quantity: bool) {
        let each = self.get(Role::UnitTime).or(self.get(Role::Speed));
        let Some((whole, each)) = self.get(Role::Time).zip(each) else {
            if let Some((each, speed)) =
                self.get(Role::UnitTime).zip(self.get(Role::Speed)).filter(|both| !both.1.is_given)
            {
                self.ask_which([each.place, speed.place], Role::Speed);
            }
            return;
        };
        let is_product = |quantity: &Column| {
            self.layout.rows.iter().all(|row| {
                let [pieces, each_piece, all] = [quantity, each, whole]
                    .map(|column| rough_number(row.text(column.index)).unwrap_or(f64::NAN));
                (pieces * each_piece - all).abs() <= PRODUCT_TOLERANCE * all
            })
        };
        let surplus = match (whole.is_given, each.is_given) {
            (true, true) => return,
            (false, true) => whole.place,
            (true, false) => each.place,
            _ if !has_quantity || self.get(Role::Quantity).is_some_and(is_product) => each.place,
            _ => {
                let question = self
                    .about(whole, &format!("and `{}` could both give the time", each.name))
                    .or(self.flag(whole, Role::Time), "it is the whole time")
                    .or(
                        self.flag(each, each.role),
                        &format!("the time follows from `{}` and the quantity", each.name),
                    )
                    .or(self.flag(whole, Role::Setup), "the two add up");
                return self.put(whole.place, question);
            }
        };
        self.all[surplus].leave_out("another column gives the time");
    }

    /// The quantity, or else a column such as `Input quantity` that may be it.
    fn likely_quantity(&self) -> Option<&Column> {
        let may_be = |column: &&Column| {
            let heading = &column.heading;
            column.is_open()
                && heading.tokens.iter().any(|word| is_in("quantity", word))
                && !heading.tells_progress()
                && self.is_numeric(column)
        };
        self.get(Role::Quantity).or_else(|| self.all.iter().find(may_be))
    }

    /// Whether the rows suggest that a time with a plain heading is for each piece: it stays the
    /// same for a product while the quantity changes, or it is always shorter than the setup.
    fn seems_for_each_piece(&self, time: &Column) -> bool {
        let Some(quantity) = self.likely_quantity() else { return false };
        let rows = || self.layout.rows.iter();
        let number = |row: &Row, column: &Column| rough_number(row.text(column.index));
        let is_below_setup = self.get(Role::Setup).is_some_and(|setup| {
            setup.heading.unit == time.heading.unit
                && rows().all(|row| number(row, time) < number(row, setup))
                && rows().any(|row| number(row, quantity) > Some(1.0))
        });
        let ignores_quantity = self.get(Role::Product).is_some_and(|product| {
            let text = |row: &Row<'a>, role| self.get(role).map(|column| row.text(column.index));
            let by_step = rows().into_group_map_by(|row| {
                (row.text(product.index), text(row, Role::Operation), text(row, Role::Machine))
            });
            let varies = |rows: &[&Row], column: &Column| {
                !rows.iter().map(|row| row.text(column.index)).all_equal()
            };
            let mut telling = by_step.values().filter(|rows| varies(rows, quantity)).peekable();
            telling.peek().is_some() && telling.all(|rows| !varies(rows, time))
        });
        is_below_setup || ignores_quantity
    }

    /// Settles whether times are multiplied by the quantity. `of_orders` is that column of the orders.
    pub(super) fn check_quantity(&mut self, of_orders: Option<&str>) {
        let own = self.get(Role::Quantity).map(|column| column.name.clone());
        let quantity = own.as_deref().or(of_orders);
        let likely = self.likely_quantity().map(|column| column.name.clone());
        for place in self.places(|column| column.role.is_duration() || column.role == Role::Speed) {
            let column = &self.all[place];
            let whole = if column.role == Role::Stage { Role::Stage } else { Role::Time };
            let is_whole =
                matches!(column.role, Role::Time | Role::Stage) && !column.needs_quantity();
            let may_be_each = self.kind == Kind::Routings
                || self.has(Role::Per)
                || column.heading.per == Per::Other
                || (is_whole && self.seems_for_each_piece(column));
            match quantity.or(likely.as_deref()) {
                _ if quantity.is_none() && column.needs_quantity() => self.ask_for_quantity(place),
                Some(_) if column.is_given => {}
                Some(quantity) if is_whole && may_be_each => self.ask(
                    place,
                    &format!("does not say whether it is multiplied by `{quantity}`"),
                    &[
                        (Role::UnitTime, "it is the time for each piece"),
                        (whole, "it is the time for the whole order"),
                    ],
                ),
                Some(_) if !column.role.is_work() && column.heading.pieces().is_some() => {
                    let answers = [
                        (column.role, "it is spent once"),
                        (Role::UnitTime, "it is the time for each piece"),
                    ];
                    self.ask(
                        place,
                        "is given for each piece, and a setup or a wait is spent once",
                        &answers,
                    )
                }
                _ => {}
            }
        }
        if let Some(quantity) = quantity
            .or(likely.as_deref())
            .filter(|_| self.kind == Kind::Operations && !self.times().any(Column::needs_quantity))
        {
            let wholes = self
                .times()
                .filter(|column| column.role != Role::Remaining && column.question.is_none());
            let flags = wholes.take(12).map(|column| self.flag(column, Role::UnitTime)).join(" ");
            self.warnings.extend((!flags.is_empty()).then(|| {
                format!("the times are taken for the whole job, and not multiplied by `{quantity}`; if they are for each piece, add {flags}")
            }));
        }
    }

    fn ask_for_quantity(&mut self, place: usize) {
        let column = &self.all[place];
        let mut question =
            self.about(column, "needs a quantity, and no column is known to give one");
        for other in self
            .all
            .iter()
            .filter(|other| {
                other.is_unused() && self.is_numeric(other) && self.kind.takes(Role::Quantity)
            })
            .take(3)
        {
            question = question.or(self.flag(other, Role::Quantity), "that is the quantity");
        }
        question = question.or(Role::Quantity.flag("HEADING"), "another column is the quantity");
        // Planning a single piece of each order, or a speed as a time, would give an absurd shop.
        if column.heading.pieces() == Some(1)
            && self.kind == Kind::Operations
            && self.shape() != Shape::Stages
        {
            question = question.or(self.flag(column, Role::Time), "each job is a single piece");
        }
        self.put(place, question);
    }

    /// Settles the columns for pieces that are done or left. `is_multiplied` tells whether any time needs the quantity.
    pub(super) fn check_progress(&mut self, is_multiplied: bool, has_quantity: bool) {
        let open = self
            .get(Role::Quantity)
            .filter(|column| column.heading.kind == Word::OpenQuantity && !column.is_given);
        let has_open = open.is_some();
        if let Some(open) = open.filter(|_| !is_multiplied) {
            let doubt = "tells what is left, and the times are for the whole job";
            self.ask(
                open.place,
                doubt,
                &[(Role::Quantity, "only rows with 0 are left out"), NO_CONCERN],
            );
        }
        for place in self.places(|column| column.role == Role::DoneQuantity && !column.is_given) {
            match (has_open, has_quantity) {
                (true, _) => {
                    self.all[place].leave_out("another column gives the pieces that are left")
                }
                (_, false) => self.ask(
                    place,
                    "counts pieces that are done, and no column is known to give the quantity",
                    &[NO_CONCERN],
                ),
                _ => {}
            }
        }
        let is_counted = is_multiplied || has_open || self.has(Role::DoneQuantity);
        for place in
            self.places(|column| column.role == Role::Quantity && !is_counted && !column.is_given)
        {
            self.all[place].question = None;
            self.all[place].leave_out("a quantity, and no time is for each piece");
        }
        if let Some(remaining) =
            self.get(Role::Remaining).filter(|column| !column.is_given && self.has(Role::Setup))
        {
            let answers = [
                (Role::Remaining, "it is all that is left, the setup included"),
                (Role::Time, "the setup is added to it"),
            ];
            self.ask(remaining.place, "may or may not include the setup", &answers);
        }
    }
}
