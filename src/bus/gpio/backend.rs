//! What the two ABIs have in common.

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

/// What the kernel says of a line.
#[derive(Clone, Debug)]
pub struct LineInfo {
    pub name: String,
    /// The consumer that has requested the line, if one has.
    pub holder: Option<String>,
    /// As last requested. A release does not clear this, though it may make the pin an input.
    pub was_output: bool,
}

/// How to configure the lines of a request. In levels, bit N is the request's Nth line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Whatever direction and level they have.
    AsFound,
    Input,
    Output(u8),
    /// Outputs that are also pulled towards their levels, for boards that let a released line go.
    Biased(u8),
}

/// One chip, through one ABI.
pub trait Backend {
    fn line_info(&self, offset: u32) -> Result<LineInfo>;
    fn request(&self, offsets: &[u32], mode: Mode, consumer: &str) -> Result<Box<dyn Request>>;
    /// Takes a line as an input that reports both its edges.
    fn watch(&self, offset: u32, pulls_up: bool, consumer: &str) -> Result<Box<dyn Edges>>;
}

/// Up to eight requested lines, released on drop.
pub trait Request {
    fn set(&mut self, levels: u8) -> Result<()>;
    fn get(&self) -> Result<u8>;
    fn reconfigure(&mut self, mode: Mode) -> Result<()>;
}

/// A change of level on a line.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub is_high: bool,
    /// On a clock that all lines share.
    pub time: Duration,
}

/// A line that is watched, and released on drop.
pub trait Edges {
    fn is_high(&self) -> Result<bool>;
    /// The oldest edge that has not been taken. It does not block.
    fn take(&mut self) -> Result<Option<Edge>>;
    /// What can be read once there is an edge to take.
    fn file(&self) -> Option<BorrowedFd<'_>>;
}
