//! The one place where bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::output::note_read;
use crate::{Error, limits};

/// Reads a text file of up to `limit` bytes, whatever its encoding and line ends.
pub fn read_text(path: &Path, limit: usize) -> Result<String, Error> {
    decode(read_bytes(path, limit)?, &mut Vec::new()).map_err(|error| error.in_file(path))
}

pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    paretolab_archive::cancel::checkpoint();
    note_read(path);
    let unreadable = |error| Error::unreadable(path, &error);
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    let mut bytes = Vec::new();
    // A pipe has no size, so the limit also holds while reading.
    if size > limit as u64
        || file.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)? > limit
    {
        return Err(Error::beyond_limit("MiB", limit >> 20).in_file(path));
    }
    Ok(bytes)
}

pub(crate) fn decode(mut bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String, Error> {
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Error::new(
            "it is an old or password-protected Office file",
            "save it as xlsx or CSV, with no password",
        ));
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (guess(&bytes, notes), 0));
    bytes.drain(..mark);
    let decoded = match encoding == UTF_8 {
        true => String::from_utf8(bytes).ok(),
        false => {
            encoding.decode_without_bom_handling_and_without_replacement(&bytes).map(Into::into)
        }
    };
    let damaged = || {
        Error::new(
            "it is not text, or its encoding is damaged",
            "save it as UTF-8 text, or as an xlsx or ods workbook",
        )
    };
    let mut text = decoded.ok_or_else(damaged)?;
    // Old Windows tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\0') {
        return Err(damaged());
    }
    if text.contains(['\r', '\u{feff}']) {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace('\u{feff}', "");
    }
    if text.trim().is_empty() {
        return Err(Error::new("it is empty", "check that it was saved"));
    }
    Ok(text)
}

/// Refuses too many lines, or too long a one, in far less time than it takes to split them.
pub(crate) fn check_lines(text: &str) -> Result<(), Error> {
    for (index, line) in text.split('\n').enumerate() {
        if index > limits::LINES {
            return Err(Error::beyond_limit("lines", limits::LINES));
        }
        if line.len() > limits::LINE_BYTES {
            return Err(
                Error::beyond_limit("MiB in a line", limits::LINE_BYTES >> 20).at(index + 1)
            );
        }
    }
    Ok(())
}

fn guess(bytes: &[u8], notes: &mut Vec<String>) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(1024)];
    let zeros =
        |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(0).max(zeros(1)) > start.len() / 4 {
        return if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE };
    }
    let Err(error) = std::str::from_utf8(bytes) else { return UTF_8 };
    let sample = &bytes
        [error.valid_up_to().saturating_sub(1024)..bytes.len().min(error.valid_up_to() + 65_536)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    notes.push(format!("text read as {} (if names look wrong, save it as UTF-8)", encoding.name()));
    encoding
}
