//! A shop as a model for other solvers.

use std::path::Path;

use crate::formats::lp;
use crate::formats::output::write_file;
use crate::problems::Objective;
use crate::{Error, ShopInput};

/// Writes the mixed-integer model of a plain flow shop or flexible job shop as an LP file. It
/// minimises one objective, with others at most their `limits`, in the user's units. Where
/// a solver's usual tolerance is too coarse for the model, a comment at the file's top says so.
pub fn export(
    shop: &ShopInput,
    objective: Objective,
    limits: &[(Objective, f64)],
    out: impl AsRef<Path>,
) -> Result<(), Error> {
    export_with_warning(shop, objective, limits, out.as_ref()).map(drop)
}

/// As [`export`], and returns that comment too.
#[doc(hidden)]
pub fn export_with_warning(
    shop: &ShopInput,
    objective: Objective,
    limits: &[(Objective, f64)],
    out: &Path,
) -> Result<Option<String>, Error> {
    shop.files.check_file(out)?;
    let model = lp::model(shop.instance(), objective, limits)?;
    write_file(out, model.text)?;
    Ok(model.warning)
}
