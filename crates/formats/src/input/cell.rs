//! A cell, and the kind of file that it came from.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Separated(u8),
    Words,
    Workbook,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    /// A workbook's number, which no regional spelling touches.
    pub(crate) is_typed: bool,
}
