//! `auto` for a user's problem that has choices or reals, or jobs that repeat.

use super::Auto;
use crate::function::MixedModel;
use crate::methods::Nsga2;
use crate::{Algorithm, Search, Settings};

pub(super) fn run(settings: &Settings, search: &mut Search<MixedModel>) {
    match search.problem.encoding.lengths() {
        [0, 0, _] => Nsga2::run(&Settings::defaults(Nsga2::ABOUT.parameters), search),
        _ => Auto::run(settings, search),
    }
}
