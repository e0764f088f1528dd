//! Indicators, normalisation and plots of given fronts.
