//! Result files as other tools write them.
