//! The `[figures]` table of a study file.

use std::collections::BTreeMap;

use itertools::Itertools;
use paretolab_formats::{Error, FigureStyle};
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use crate::file::StudyFile;
use crate::values::word;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FigureKeys {
    width: Option<Spanned<Value>>,
    #[serde(default)]
    no_title: bool,
    #[serde(default)]
    rename: BTreeMap<String, String>,
    #[serde(default)]
    rename_axis: BTreeMap<String, String>,
}

pub(crate) fn style_of(file: &StudyFile) -> Result<FigureStyle, Error> {
    let mut style = FigureStyle::default();
    let Some(keys) = &file.keys.figures else { return Ok(style) };
    let width = |given: &Spanned<Value>| {
        word(given.get_ref()).parse().map_err(|error| file.blame(given, error))
    };
    style.width = keys.width.as_ref().map(width).transpose()?;
    style.no_title = keys.no_title;
    style.rename = keys.rename.clone().into_iter().collect();
    style.rename_axis = keys.rename_axis.clone().into_iter().collect();
    Ok(style)
}

/// The line of a study file, unless the style is the default.
pub(crate) fn to_toml(style: &FigureStyle) -> Option<String> {
    let table = |pairs: &[(String, String)]| {
        let pairs = pairs.iter().map(|(old, new)| (old.clone(), Value::from(new.as_str())));
        Some(pairs.collect::<Table>()).filter(|table| !table.is_empty()).map(Value::from)
    };
    let keys = [
        ("width", style.width.map(|width| width.to_string().into())),
        ("no_title", style.no_title.then_some(true.into())),
        ("rename", table(&style.rename)),
        ("rename_axis", table(&style.rename_axis)),
    ];
    let given = keys.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}", value?)));
    Some(given.collect_vec().join(", "))
        .filter(|keys| !keys.is_empty())
        .map(|keys| format!("figures = {{ {keys} }}"))
}
