//! Files that are not text: NumPy's are read, and pickles and MATLAB's are refused by name.

use super::arrays::{SAVE_AGAIN, of_array};
use super::{Input, Options, npy, npz};
use crate::Error;

/// Whether it is a file of NumPy's, or one that [`read`] refuses by name.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(npy::MAGIC) || npz::is_npz(bytes) || is_pickle(bytes) || is_matlab(bytes)
}

fn is_pickle(bytes: &[u8]) -> bool {
    matches!(bytes, [0x80, 2..=5, ..])
}

/// Versions 6 and 7 have the header of version 5.
fn is_matlab(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MATLAB 5.0 MAT-file") || bytes.starts_with(b"MATLAB 7.3 MAT-file")
}

pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Input, Error> {
    if is_pickle(bytes) {
        return Err(Error::new("it is a pickle, which may hold anything", SAVE_AGAIN));
    }
    if is_matlab(bytes) {
        return Err(Error::new(
            "it is a MATLAB file",
            "load it in MATLAB and export the objective values: writematrix(result{end}.objs, 'run.csv') for PlatEMO, or writematrix(F, 'run.csv') for a matrix F",
        ));
    }
    if npz::is_npz(bytes) {
        return npz::read(bytes, options);
    }
    match npy::read(bytes)? {
        array if array.values.is_empty() => Ok(Input::default()),
        array => of_array(&array, &[])?.keep(&options.objectives),
    }
}
