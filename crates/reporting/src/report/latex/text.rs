//! Users' text in LaTeX: how it is spelled there, and how much room it takes.

use itertools::Itertools;
use paretolab_formats::output::printable;

/// The size of a table's type, in points. It is fixed, so that its widths hold in any document.
pub(super) const TYPE_SIZE: f64 = 8.0;
const BOLD_WIDENING: f64 = 1.19;
/// A word in a paragraph may break anywhere if it is wider than this in a table, in points.
const WIDEST_UNBROKEN: f64 = 120.0;
/// Letters that LaTeX's default fonts can build.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž";

/// The command of a sign that only mathematics has.
fn symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '$' => r"\$",
        '\\' => r"\backslash",
        '<' => "<",
        '>' => ">",
        '|' => "|",
        '{' => r"\{",
        '}' => r"\}",
        '×' => r"\times",
        '±' => r"\pm",
        '−' => "-",
        '≈' => r"\approx",
        '…' => r"\ldots",
        'α' => r"\alpha",
        'β' => r"\beta",
        'γ' => r"\gamma",
        'δ' => r"\delta",
        'ε' => r"\varepsilon",
        'θ' => r"\theta",
        'λ' => r"\lambda",
        'μ' | 'µ' => r"\mu",
        'σ' => r"\sigma",
        'Δ' => r"\Delta",
        _ => return None,
    })
}

fn is_in_font(c: char) -> bool {
    c.is_ascii() || c == '–' || ACCENTED.contains(c)
}

fn spelled(c: char, next: Option<char>) -> String {
    match (c, symbol(c)) {
        (_, Some(command)) => format!("${command}$"),
        ('#' | '%' | '&' | '_', _) => format!("\\{c}"),
        ('~', _) => r"\textasciitilde{}".into(),
        ('^', _) => r"\textasciicircum{}".into(),
        ('"', _) => r"\texttt{\char34}".into(),
        ('[' | ']' | '*' | '`', _) => format!("{{{c}}}"),
        // Two in a row would join into a dash or a quotation mark.
        ('-' | '\'', _) if next == Some(c) => format!("{c}\\kern0pt "),
        ('–', _) => "--".into(),
        _ if is_in_font(c) => c.into(),
        _ => format!("{{[U+{:04X}]}}", u32::from(c)),
    }
}

fn letters(text: &str) -> Vec<String> {
    let all = printable(text).chars().collect_vec();
    all.iter().enumerate().map(|(index, &c)| spelled(c, all.get(index + 1).copied())).collect()
}

/// Text for one line.
pub(super) fn escaped(text: &str) -> String {
    letters(text).concat()
}

/// Text for a paragraph, in which no word is too long for a column.
pub(in crate::report) fn flowing(text: &str) -> String {
    let word = |word: &str| {
        let is_long = width(word, false) > WIDEST_UNBROKEN;
        letters(word).join(if is_long { r"\penalty100{}" } else { "" })
    };
    // A sign stays on the line of what it stands for.
    let space = |word: &str| if ["+", "−", "≈", "=", "α"].contains(&word) { "~" } else { " " };
    let all: String = printable(text).split(' ').map(|own| word(own) + space(own)).collect();
    all[..all.len() - 1].into()
}

/// In ems, no less than in Computer Modern at 8 pt, which is wider than the types of journals.
fn letter_width(c: char) -> f64 {
    match c {
        'i' | 'l' | '.' | ',' | ':' | ';' | '!' | '\'' | '`' | '[' | ']' => 0.3,
        ' ' | '-' | 'f' | 'j' => 0.36,
        '(' | ')' | 'r' | 's' | 't' | 'I' => 0.42,
        'c' | 'e' | 'z' => 0.48,
        '0'..='9' | 'a' | 'g' | 'o' | '/' | '–' => 0.532,
        'm' | '#' | '%' | 'Δ' => 0.89,
        'M' | 'W' | 'Æ' | 'Œ' | '…' => 1.25,
        'w' | 'æ' | 'œ' => 0.83,
        _ if c.is_ascii_lowercase() => 0.6,
        _ if is_in_font(c) || symbol(c).is_some() => 0.84,
        // Its code point in brackets.
        _ => 6.3,
    }
}

/// In points, at the size of a table's type.
pub(super) fn width(text: &str, is_bold: bool) -> f64 {
    let ems: f64 = printable(text).chars().map(letter_width).sum();
    ems * TYPE_SIZE * if is_bold { BOLD_WIDENING } else { 1.0 }
}

/// Lines of at most `room` points, broken at spaces and after hyphens where that is enough.
pub(super) fn wrapped(text: &str, is_bold: bool, room: f64) -> Vec<String> {
    let fits = |text: &str| width(text.trim_end(), is_bold) <= room;
    let text = printable(text);
    let pieces = text.split_inclusive([' ', '-']).flat_map(|word| match fits(word) {
        true => vec![word],
        false => word.split_inclusive(|_| true).collect(),
    });
    let mut lines = vec![String::new()];
    for piece in pieces {
        match lines.last_mut().filter(|line| line.is_empty() || fits(&format!("{line}{piece}"))) {
            Some(line) => line.push_str(piece),
            None => lines.push(piece.into()),
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}

/// The two ends of a text that has more than `most` letters.
pub(in crate::report) fn shortened(text: &str, most: usize) -> String {
    let all = text.chars().collect_vec();
    match all.len() > most {
        true => all[..most / 2].iter().chain(&['…']).chain(&all[all.len() - most / 2..]).collect(),
        false => text.into(),
    }
}
