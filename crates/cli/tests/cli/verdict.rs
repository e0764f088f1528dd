//! What a report claims.
