//! NumPy's `.npy` files of plain numbers. `npyz` would bring in a C compiler, for a header of three keys.

use crate::{Error, limits};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Array {
    pub(super) shape: Vec<usize>,
    pub(super) is_fortran_order: bool,
    pub(super) values: Vec<f64>,
}

impl Array {
    /// The values with the last axis running fastest, whichever way they are stored.
    pub(super) fn in_row_order(&self) -> impl Iterator<Item = f64> {
        let in_fortran_order = |mut index: usize| {
            self.shape.iter().rev().fold(0, |place, &length| {
                let along = index % length;
                index /= length;
                place * length + along
            })
        };
        (0..self.values.len()).map(move |index| {
            self.values[if self.is_fortran_order { in_fortran_order(index) } else { index }]
        })
    }
}

/// The header, a Python dictionary, and the data after it.
fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, low, high, rest @ ..] | [2 | 3, _, low, high, 0, 0, rest @ ..] => {
            (u16::from_le_bytes([*low, *high]), rest)
        }
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length.into())?;
    Some((std::str::from_utf8(header).ok()?, data))
}

/// The header from a key's value on.
fn entry<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    Some(header.split_once(&format!("'{key}':"))?.1.trim_start())
}

fn shape(header: &str) -> Option<Vec<usize>> {
    let lengths = entry(header, "shape")?.strip_prefix('(')?.split_once(')')?.0;
    lengths
        .split([',', ' '])
        .filter(|length| !length.is_empty())
        .map(|length| length.parse().ok())
        .collect()
}

/// The number that `size` bytes of a NumPy kind stand for.
fn number(kind: u8, size: usize, bits: u64) -> f64 {
    let unused = 64 - 8 * size;
    match (kind, size) {
        (b'f', 4) => f32::from_bits(bits as u32).into(),
        (b'f', _) => f64::from_bits(bits),
        (b'i', _) => ((bits << unused) as i64 >> unused) as f64,
        _ => bits as f64,
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<Array, Error> {
    let damaged = || Error::new("the array is cut off or damaged", "save it again with numpy.save");
    let (header, data) = split(bytes).ok_or_else(damaged)?;
    let (byte_order, kind, size) = match *entry(header, "descr").ok_or_else(damaged)?.as_bytes() {
        [b'\'', order, kind @ b'f', size @ (b'4' | b'8'), b'\'', ..]
        | [b'\'', order, kind @ (b'i' | b'u'), size @ (b'1' | b'2' | b'4' | b'8'), b'\'', ..] => {
            (order, kind, usize::from(size - b'0'))
        }
        _ => {
            return Err(Error::new(
                "the array holds objects, records or numbers of a rare type",
                "save each run as floats, as in numpy.save(\"run1.npy\", numpy.asarray(F, dtype=float))",
            ));
        }
    };
    let shape = shape(header).ok_or_else(damaged)?;
    if shape.iter().try_fold(size, |bytes, &length| bytes.checked_mul(length)) != Some(data.len()) {
        return Err(damaged());
    }
    Error::check_limit("values", data.len() / size, limits::CELLS)?;
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = |bytes: &[u8]| match byte_order {
        b'>' => bytes.iter().fold(0, append),
        _ => bytes.iter().rfold(0, append),
    };
    Ok(Array {
        shape,
        is_fortran_order: entry(header, "fortran_order").ok_or_else(damaged)?.starts_with("True"),
        values: data.chunks(size).map(|bytes| number(kind, size, bits(bytes))).collect(),
    })
}
