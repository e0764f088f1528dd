//! The flags of a reading that a mapping cannot hold, which the next day's reading takes over.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::formats::instances::{Options, Rows};
use crate::formats::output::Table;
use crate::formats::{self, DecimalMark};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct ReadFlags {
    /// These files are read anew each day, since a planner enters breakdowns in them.
    machines: Option<String>,
    setups: Option<String>,
    time_unit: Option<String>,
    rows: Option<String>,
    decimal: Option<String>,
    /// Of all columns, so that a new one can be told from one that was left out.
    pub(super) headings: Vec<String>,
}

fn absolute(file: &Path) -> String {
    std::path::absolute(file).as_deref().unwrap_or(file).to_string_lossy().into()
}

impl ReadFlags {
    pub(crate) fn of(options: &Options, columns: &Table) -> Self {
        let rows = |rows| if rows == Rows::Jobs { "jobs" } else { "machines" };
        let mark = |mark| if mark == DecimalMark::Point { "point" } else { "comma" };
        Self {
            machines: options.machines.as_deref().map(absolute),
            setups: options.setups.as_deref().map(absolute),
            time_unit: options.time_unit.map(|unit| unit.to_string()),
            rows: options.rows.map(rows).map(String::from),
            headings: columns.rows.iter().map(|row| row[0].text.clone()).collect(),
            decimal: options.decimal.map(mark).map(String::from),
        }
    }

    /// Those that name no file, each with its value.
    pub(crate) fn settings(&self) -> impl Iterator<Item = [&str; 2]> {
        let all = [
            ("--time-unit", &self.time_unit),
            ("--rows", &self.rows),
            ("--decimal", &self.decimal),
        ];
        all.into_iter().filter_map(|(flag, value)| Some([flag, value.as_deref()?]))
    }

    /// Fills in the settings that `options` lack.
    pub(super) fn lend_settings(&self, options: &mut Options) -> Result<(), Error> {
        let Self { time_unit, rows, decimal, .. } = self;
        options.time_unit =
            options.time_unit.or(time_unit.as_deref().map(str::parse).transpose()?);
        options.rows = options.rows.or(rows.as_deref().map(str::parse).transpose()?);
        options.decimal = options.decimal.or(decimal.as_deref().map(str::parse).transpose()?);
        Ok(())
    }

    /// Fills in the files that `options` lack, and returns those as flags.
    pub(super) fn lend_files(&self, options: &mut Options) -> Result<Vec<String>, Error> {
        let files = [
            ("--machines", &self.machines, &mut options.machines),
            ("--setups", &self.setups, &mut options.setups),
        ];
        let mut lent = Vec::new();
        for (flag, stored, given) in files {
            let Some(file) = stored.as_ref().filter(|_| given.is_none()) else { continue };
            if !Path::new(file).is_file() {
                let cause =
                    format!("the previous plan had it as {flag}, and it is no longer there");
                let error = formats::Error::new(cause, format!("give it again with {flag} FILE"));
                return Err(error.in_file(Path::new(file)).into());
            }
            *given = Some(PathBuf::from(file));
            lent.push(format!("{flag} {file}"));
        }
        Ok(lent)
    }
}
