//! Lets an `lcd` that is run by a page of `lcd watch` tell that `watch` when it has written into
//! its region. A message on stderr would not do, because a script may discard that.
//!
//! `watch` listens on an abstract Unix socket, which leaves no file behind. It gives each run a
//! variable with the socket's name, a slash, and the page's name. The page's name is sent back.

use std::{
    env,
    ffi::{OsStr, OsString},
    io,
    os::{
        linux::net::SocketAddrExt,
        unix::{
            ffi::OsStrExt,
            net::{SocketAddr, UnixDatagram},
        },
    },
};

use crate::screen::Writer;

const VARIABLE: &str = "LCD_PAGE";
/// A page's name is that of a file, or a command line.
const LONGEST_NAME: usize = 4096;

/// The end that `watch` has.
pub struct PageSocket {
    name: String,
    socket: UnixDatagram,
}

impl PageSocket {
    pub fn open() -> io::Result<Self> {
        let name = format!("lcd-watch-{}", Writer::random().0);
        let socket = UnixDatagram::bind_addr(&SocketAddr::from_abstract_name(&name)?)?;
        socket.set_nonblocking(true)?;
        Ok(Self { name, socket })
    }

    /// Returns the environment variable for a run of `page`.
    pub fn variable(&self, page: &OsStr) -> (&'static str, OsString) {
        (VARIABLE, [self.name.as_ref(), page].join(OsStr::new("/")))
    }

    /// Returns the name of a page that has written into the region, if one has been received.
    pub fn receive(&self) -> Option<OsString> {
        let mut name = [0; LONGEST_NAME];
        let length = self.socket.recv(&mut name).ok()?;
        Some(OsStr::from_bytes(&name[..length]).into())
    }
}

/// Whether this process has been started by a page.
pub fn is_in_page() -> bool {
    env::var_os(VARIABLE).is_some()
}

/// Tells the `watch` whose page has started this process, if there is one.
pub fn tell_watch() -> io::Result<()> {
    let value = env::var_os(VARIABLE).unwrap_or_default();
    let mut parts = value.as_bytes().splitn(2, |&byte| byte == b'/');
    if let (Some(name), Some(page)) = (parts.next(), parts.next()) {
        let socket = UnixDatagram::unbound()?;
        socket.set_nonblocking(true)?;
        socket.send_to_addr(page, &SocketAddr::from_abstract_name(name)?)?;
    }
    Ok(())
}
