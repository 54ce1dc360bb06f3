//! The kinds of error that have an exit status of their own. Any other error counts as a device
//! error, and gives exit status 1.

use std::{error::Error, fmt};

/// Bad usage, config or input, which gives exit status 2. The refused update does not change the
/// display, but anything that the command has already shown, such as earlier lines from a pipe,
/// stays there.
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
        return Err($crate::sys::failure::Refusal(format!($($message)*)).into())
    };
}
pub(crate) use refuse;

/// The config names a GPIO line that no chip has. Most commands treat this as a bad config, with
/// exit status 2. Commands that are meant to be started at boot keep trying instead, because the
/// line's chip may still appear.
#[derive(Debug)]
pub struct MissingLine(pub Refusal);

impl fmt::Display for MissingLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Error for MissingLine {}

/// A diagnostic command (`lcd doctor` or `lcd busy`) found a fault, which gives exit status 3. The
/// command has already printed its report, so no further message is printed.
#[derive(Debug)]
pub struct FaultFound;

impl fmt::Display for FaultFound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a fault was found")
    }
}

impl Error for FaultFound {}

/// Quotes untrusted text for use in a message. Control characters are escaped, and long text is
/// truncated.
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
