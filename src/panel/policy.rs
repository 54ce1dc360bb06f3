//! Says how a frame is to be made. A command that draws a single frame uses the default, and the
//! runner chooses for each tick of a command that keeps running.

/// How a frame is to be made.
#[derive(Clone, Copy, Default)]
pub struct Policy {
    /// Whether the backlight's GPIO lines stay requested after the frame (`lcd backlight --hold`).
    pub holds_backlight: bool,
    pub attempt: Attempt,
}

/// Whether a frame will be tried again if the device fails, and whether it already has been.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Attempt {
    /// A failure ends the command, so a frame that fails is not kept.
    #[default]
    Only,
    /// A frame that fails is still saved in the record, so that a later repaint shows it.
    First,
    /// Like `First`, but the frame does not wait for the lock, because each wait that times out
    /// leaves a thread blocked in `flock`.
    Retry,
}
