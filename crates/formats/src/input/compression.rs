//! Files packed by gzip or xz.

use std::io::Read;

use crate::Error;

/// The bytes that a packed file holds, up to `limit`; any other file as it is.
pub(crate) fn unpack(bytes: Vec<u8>, limit: usize) -> Result<Vec<u8>, Error> {
    let reader: Box<dyn Read> = match &bytes[..] {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(&bytes[..])),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            Box::new(lzma_rust2::XzReader::new(&bytes[..], true))
        }
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            return Err(Error::new(
                "it is packed by bzip2 or zstd",
                "unpack it, or pack it with gzip or xz",
            ));
        }
        _ => return Ok(bytes),
    };
    let mut unpacked = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut unpacked).map_err(|error| {
        Error::new(format!("it cannot be unpacked: {error}"), "copy it again; it may be cut off")
    })?;
    if unpacked.len() > limit {
        return Err(Error::beyond_limit("MiB unpacked", limit >> 20));
    }
    if unpacked.get(257..262) == Some(b"ustar") && unpacked.contains(&0) {
        return Err(Error::new("it is a tar archive", "unpack it, and name its folder"));
    }
    Ok(unpacked)
}
