//! The kinds of error that have an exit status of their own. Any other is the device's.

use std::{error::Error, fmt};

/// Bad usage, config or input, which gives exit status 2. The frame that is refused changes nothing,
/// but what a pipe has shown in earlier frames stays on the display.
#[derive(Debug)]
pub struct Refusal(pub String);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for Refusal {}

/// Like `anyhow::bail!`, for a [`Refusal`].
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::failure::Refusal(format!($($message)*)).into())
    };
}
pub(crate) use refuse;

/// The config names a GPIO line that no chip has. Most commands treat this as a bad config, but
/// those that run from boot wait, because the line's chip may yet appear.
#[derive(Debug)]
pub struct MissingLine(pub Refusal);

impl fmt::Display for MissingLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Error for MissingLine {}

/// A check found a fault, and its report has said which.
#[derive(Debug)]
pub struct FaultFound;

impl fmt::Display for FaultFound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a fault was found")
    }
}

impl Error for FaultFound {}

/// Text from outside, made safe and short enough to show in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown = String::new();
    for character in text.chars().take(LONGEST) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}
