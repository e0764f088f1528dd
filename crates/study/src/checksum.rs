//! The checksum by which a folder notices changed or damaged content.

use xxhash_rust::xxh3::xxh3_64;

pub(crate) fn checksum(content: &(impl AsRef<[u8]> + ?Sized)) -> String {
    format!("{:016x}", xxh3_64(content.as_ref()))
}
