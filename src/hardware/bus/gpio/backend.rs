//! The types and traits that hide the difference between versions 1 and 2 of the kernel's GPIO
//! character device ABI. `v1.rs` and `v2.rs` implement the traits.

use std::{fmt, os::fd::BorrowedFd, time::Duration};

use anyhow::Result;

/// A version of the kernel's GPIO interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abi {
    V1,
    V2,
}

impl fmt::Display for Abi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::V1 => "v1",
            Self::V2 => "v2",
        })
    }
}

/// The information that the kernel reports about a line.
#[derive(Clone, Debug)]
pub struct LineInfo {
    pub name: String,
    /// The consumer that has requested the line, if one has.
    pub holder: Option<String>,
    /// True if the line was last requested as an output. Releasing the line does not clear this
    /// flag, even though the release may turn the physical pin into an input.
    pub was_output: bool,
}

/// How to configure the lines of a request. The `u8` holds the output levels, in which bit N is the
/// request's Nth line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The lines keep the direction and the level that they already have.
    AsFound,
    Input(Option<Bias>),
    Output(u8),
    /// The lines are outputs, and each also has a pull-up or pull-down that matches its level. The
    /// bias keeps the level on boards that stop driving a line once it is released.
    Biased(u8),
}

/// The resistor that holds an input's level while its contact is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    PullUp,
    PullDown,
}

impl Bias {
    /// Names the voltage that the resistor goes to.
    pub fn rail(self) -> &'static str {
        if self == Self::PullUp { "3.3 V" } else { "ground" }
    }
}

/// One GPIO chip, accessed through one version of the ABI.
pub trait Backend {
    /// Returns the name and the state of a line, without requesting it.
    fn line_info(&self, offset: u32) -> Result<LineInfo>;
    /// Requests the lines at `offsets` and configures them for `mode`. The kernel shows `consumer`
    /// as their holder.
    fn request(&self, offsets: &[u32], mode: Mode, consumer: &str) -> Result<Box<dyn Request>>;
    /// Requests a line as an input that reports rising and falling edges.
    fn watch(&self, offset: u32, bias: Option<Bias>, consumer: &str) -> Result<Box<dyn Edges>>;
}

/// Up to eight requested lines of one chip, which are released when this is dropped.
///
/// In levels, bit N is the request's Nth line.
pub trait Request {
    /// Sets the levels of the lines, which must be outputs.
    fn set(&mut self, levels: u8) -> Result<()>;
    /// Reads the levels of the lines.
    fn get(&self) -> Result<u8>;
    /// Changes the lines to `mode`. To change direction, ABI v1 has to release the lines and
    /// request them again.
    fn reconfigure(&mut self, mode: Mode) -> Result<()>;
}

/// A change of level on a line.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub is_high: bool,
    /// When the edge occurred. All lines use the same clock, so their edges can be put in order.
    pub time: Duration,
}

/// An input line that reports its edges, and is released when this is dropped.
pub trait Edges {
    /// Reads the current level of the line.
    fn is_high(&self) -> Result<bool>;
    /// Removes and returns the oldest queued edge, or returns `None` if there is none. It does not
    /// block.
    fn take(&mut self) -> Result<Option<Edge>>;
    /// Returns a file descriptor that becomes readable when an edge is queued.
    fn file(&self) -> BorrowedFd<'_>;
}

/// An input line, which is released when this is dropped.
pub enum InputLine {
    Watched(Box<dyn Edges>),
    /// The line has no interrupt, so only its level can be read.
    Polled(Box<dyn Request>),
}

impl InputLine {
    pub fn is_high(&self) -> Result<bool> {
        match self {
            Self::Watched(edges) => edges.is_high(),
            Self::Polled(request) => Ok(request.get()? != 0),
        }
    }
}
