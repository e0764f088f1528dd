//! Numbers that are written alike down a column.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

/// A column that would need more decimals than this gets exponents.
const MOST_DECIMALS: usize = 4;
const MOST_DIGITS: usize = 6;

/// As in `4.110e-3` and `1.234e+2`.
pub(super) fn scientific(value: f64, digits: usize) -> String {
    let text = format!("{:.*e}", digits - 1, value + 0.0);
    if text.contains("e-") { text } else { text.replace('e', "e+") }
}

/// `None` for a number with an exponent.
fn decimals(text: &str) -> Option<usize> {
    (!text.contains('e')).then(|| text.split_once('.').map_or(0, |(_, decimals)| decimals.len()))
}

fn significant_digits(text: &str) -> usize {
    let digits = text.chars().take_while(|&c| c != 'e').filter(char::is_ascii_digit);
    digits.skip_while(|&c| c == '0').count()
}

/// Gives the numbers of each column the same decimals, or all of them an exponent.
pub(crate) fn with_uniform_digits(mut table: Table) -> Table {
    for column in 0..table.columns.len() {
        let cells = table.rows.iter_mut().map(|row| &mut row[column]);
        let cells: Vec<&mut Cell> = cells.filter(|cell| cell.number.is_some()).collect_vec();
        let most = cells.iter().try_fold(0, |most, cell| Some(decimals(&cell.text)?.max(most)));
        let digits = cells.iter().map(|cell| significant_digits(&cell.text)).max().unwrap_or(0);
        for cell in cells {
            let value = cell.number.unwrap_or_default();
            cell.text = match most {
                Some(decimals @ ..=MOST_DECIMALS) => format!("{value:.decimals$}"),
                _ => scientific(value, digits.clamp(2, MOST_DIGITS)),
            };
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_has_one_form() {
        let mut table = Table::new(["p", "mean", "runs"]);
        table.push([Cell::rounded(0.000021, 2), Cell::rounded(12.25, 4), 30_usize.into()]);
        table.push([Cell::rounded(1.0, 2), Cell::rounded(3.0, 4), 7_usize.into()]);
        let rows = with_uniform_digits(table).rows;
        let texts = rows.iter().flatten().map(|cell| &cell.text).join(" ");
        assert_eq!(texts, "2.1e-5 12.25 30 1.0e+0 3.00 7");
    }
}
