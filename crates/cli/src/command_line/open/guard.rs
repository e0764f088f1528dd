//! Who gets an answer. Any website that the user visits can send requests to this computer, and so
//! can its other users.

use std::io;

use itertools::Itertools;

use super::http::Request;

const TOKEN_BYTES: usize = 16;

pub(super) struct Guard {
    port: u16,
    token: String,
}

impl Guard {
    pub(super) fn new(port: u16) -> io::Result<Self> {
        let mut bytes = [0; TOKEN_BYTES];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self { port, token: bytes.map(|byte| format!("{byte:02x}")).concat() })
    }

    pub(super) fn link(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// Every letter is compared, so that the time of a refusal does not tell how many were right.
    fn is_token(&self, text: &str) -> bool {
        let differences = text.bytes().zip(self.token.bytes()).fold(0, |all, (a, b)| all | (a ^ b));
        text.len() == self.token.len() && differences == 0
    }

    /// A foreign `Host` is a website whose name has been pointed at this computer.
    pub(super) fn admits(&self, request: &Request) -> bool {
        let Ok(host) = request.headers("host").exactly_one() else { return false };
        ["127.0.0.1", "localhost"].iter().any(|name| host == format!("{name}:{}", self.port))
            && request.headers("origin").all(|origin| origin == format!("http://{host}"))
            && request.path.first().is_some_and(|first| self.is_token(first))
    }
}
