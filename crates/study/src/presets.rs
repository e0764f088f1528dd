//! The built-in studies.

macro_rules! presets {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../presets/", $name, ".toml")))),*] };
}

const PRESETS: [(&str, &str); 11] = presets![
    "tour",
    "quick",
    "single-machine",
    "calibration",
    "weighted-ga",
    "crossovers",
    "no-wait",
    "no-wait-makespan",
    "job-shop",
    "real-shop",
    "energy"
];

/// Each built-in study's name, and what it is in a line.
pub fn presets() -> impl Iterator<Item = (&'static str, &'static str)> {
    PRESETS.into_iter().map(|(name, text)| {
        (name, text.lines().next().unwrap_or_default().trim_start_matches("# "))
    })
}

pub(crate) fn text(name: &str) -> Option<&'static str> {
    PRESETS.iter().find(|preset| preset.0 == name).map(|preset| preset.1)
}
