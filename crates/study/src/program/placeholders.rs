//! `{name}` in a command's words. `{{name}}` stands for that text itself, and all other braces, as in
//! JSON or a shell's `${HOME}`, are plain text.

enum Piece<'a> {
    Text(&'a str),
    Name(&'a str),
}

/// The name in the braces with which `text` begins.
fn leading_name(text: &str) -> Option<&str> {
    let (name, _) = text.strip_prefix('{')?.split_once('}')?;
    let is_name = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    is_name.then_some(name)
}

fn pieces(mut rest: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let after = &rest[first.len_utf8()..];
        let (piece, length) = match (first, leading_name(rest), leading_name(after)) {
            (_, Some(name), _) => (Piece::Name(name), name.len() + 2),
            ('$', _, Some(name)) => (Piece::Text(&rest[..name.len() + 3]), name.len() + 3),
            ('{', _, Some(name)) if after[name.len() + 2..].starts_with('}') => {
                (Piece::Text(&after[..name.len() + 2]), name.len() + 4)
            }
            _ => (Piece::Text(&rest[..first.len_utf8()]), first.len_utf8()),
        };
        rest = &rest[length..];
        Some(piece)
    })
}

pub(super) fn names(word: &str) -> impl Iterator<Item = &str> {
    pieces(word).filter_map(|piece| match piece {
        Piece::Name(name) => Some(name),
        Piece::Text(_) => None,
    })
}

/// In one pass, so that braces in a value stay text. A name with no value stays as it is.
pub(super) fn filled(word: &str, values: &[(String, String)]) -> String {
    let text = |piece| match piece {
        Piece::Text(text) => text.to_owned(),
        Piece::Name(name) => values
            .iter()
            .find(|value| value.0 == name)
            .map_or(format!("{{{name}}}"), |value| value.1.clone()),
    };
    pieces(word).map(text).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_in_single_braces_is_filled_in() {
        let values = [("a".into(), "{b} é".into()), ("b".into(), "2".into())];
        for (word, expected) in [
            ("é={a},{b}", "é={b} é,2"),
            ("{{a}} ${a} {} {1} {", "{a} ${a} {} {1} {"),
            (r#"{"x":{"y":{b}}}"#, r#"{"x":{"y":2}}"#),
        ] {
            assert_eq!(filled(word, &values), expected);
        }
    }
}
