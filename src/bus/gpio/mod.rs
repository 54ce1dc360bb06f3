//! GPIO character devices, through ABI v2 where the kernel has it and v1 elsewhere.

mod chip;
mod group;
mod pins;
mod resolve;
mod v1;
mod v2;

use std::fmt;

use anyhow::Result;
pub use chip::{Chip, Line, NO_CHIPS, chip_paths};
pub use group::{Group, ensure_free};
pub use pins::GpioPins;
pub use resolve::{ChipSpec, LineSpec, Resolver};

/// The name under which the kernel lists the lines that a frame takes.
pub const CONSUMER: &str = "lcd";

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

#[derive(Clone, Debug)]
pub struct LineInfo {
    pub name: String,
    /// The consumer that has requested the line, if one has.
    pub holder: Option<String>,
    pub is_output: bool,
}

/// How to configure the lines of a request.
#[derive(Clone, Copy)]
enum Mode<'a> {
    Input,
    Output(&'a [bool]),
    /// An output that is also pulled towards its level, for boards that let a released line go.
    Biased(&'a [bool]),
}

/// One chip, through one ABI.
trait Backend {
    fn line_info(&self, offset: u32) -> Result<LineInfo>;
    fn request(&self, offsets: &[u32], mode: Mode<'_>, consumer: &str) -> Result<Box<dyn Request>>;
}

/// Requested lines, released on drop. Levels are in the order of the request's offsets.
trait Request {
    fn set(&mut self, levels: &[bool]) -> Result<()>;
    fn set_biased(&mut self, levels: &[bool]) -> Result<()>;
    fn get(&self) -> Result<Vec<bool>>;
    fn reconfigure(&mut self, mode: Mode<'_>) -> Result<()>;
}
