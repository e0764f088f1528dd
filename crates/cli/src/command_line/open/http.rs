//! As much HTTP as one page needs: one request for each connection, with a body of a stated length.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

const MOST_HEAD_BYTES: u64 = 32 << 10;
const MOST_HEADERS: usize = 100;
/// A client that sends or takes nothing for so long is dropped.
const PATIENCE: Duration = Duration::from_secs(30);
/// Closing a connection with unread data can lose the answer, so this much of a refused body is
/// read, with this long a wait for each piece.
const MOST_DRAINED_BYTES: u64 = 1 << 20;
const DRAINING_PATIENCE: Duration = Duration::from_millis(200);

pub(super) struct Request<'a> {
    pub(super) method: String,
    /// The parts of the path, with their escapes undone.
    pub(super) path: Vec<String>,
    headers: Vec<(String, String)>,
    /// Its limit is the length that the request states.
    pub(super) body: io::Take<BufReader<&'a TcpStream>>,
}

/// Undoes the `%20` of a link. It is `None` if that gives no UTF-8.
fn decoded(part: &str) -> Option<String> {
    let mut pieces = part.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}

impl<'a> Request<'a> {
    /// Reads up to the body. It is `None` for anything but a well-formed request.
    pub(super) fn read(stream: &'a TcpStream) -> Option<Self> {
        stream.set_read_timeout(Some(PATIENCE)).ok()?;
        stream.set_write_timeout(Some(PATIENCE)).ok()?;
        let mut reader = BufReader::new(stream).take(MOST_HEAD_BYTES);
        let mut head = Vec::new();
        while !head.ends_with(b"\r\n\r\n") {
            reader.read_until(b'\n', &mut head).ok().filter(|&count| count > 0)?;
        }
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        parsed.parse(&head).ok()?;
        let path = parsed.path?.split('?').next()?.strip_prefix('/')?;
        let header = |header: &httparse::Header| {
            (header.name.to_lowercase(), String::from_utf8_lossy(header.value).into())
        };
        let mut request = Self {
            method: parsed.method?.into(),
            path: path.split('/').map(decoded).collect::<Option<_>>()?,
            headers: parsed.headers.iter().map(header).collect(),
            body: reader,
        };
        if request.headers("transfer-encoding").next().is_some() {
            return None;
        }
        let length = request.headers("content-length").next().map_or(Ok(0), str::parse).ok()?;
        request.body.set_limit(length);
        Some(request)
    }

    /// The values of the headers with a name, which is given in lower case.
    pub(super) fn headers(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |header| header.0 == name).map(|header| header.1.as_str())
    }
}

pub(super) struct Response {
    pub(super) status: &'static str,
    pub(super) content_type: &'static str,
    /// Its content security policy.
    pub(super) policy: &'static str,
    pub(super) body: Vec<u8>,
}

impl Response {
    pub(super) fn new(content_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        let policy = "default-src 'none'; frame-ancestors 'none'";
        Self { status: "200 OK", content_type, policy, body: body.into() }
    }

    pub(super) fn empty(status: &'static str) -> Self {
        Self { status, ..Self::new("text/plain", "") }
    }

    pub(super) fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        let Self { status, content_type, policy, body } = self;
        let head = format!(
            "HTTP/1.1 {status}\r\n\
             Content-Type: {content_type}\r\n\
             Content-Length: {}\r\n\
             Content-Security-Policy: {policy}\r\n\
             X-Content-Type-Options: nosniff\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\n\
             Referrer-Policy: same-origin\r\n\
             Cache-Control: no-store\r\n\
             Connection: close\r\n\r\n",
            body.len()
        );
        stream.set_nodelay(true)?;
        stream.write_all(head.as_bytes())?;
        stream.write_all(body)?;
        stream.shutdown(Shutdown::Write)?;
        stream.set_read_timeout(Some(DRAINING_PATIENCE))?;
        io::copy(&mut stream.take(MOST_DRAINED_BYTES), &mut io::sink()).map(drop)
    }
}
