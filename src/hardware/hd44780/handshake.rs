//! The pulses that synchronise a controller to a byte boundary, whatever state it is in.
//!
//! A pulse is one rise and fall of the enable pin E. On a 4-bit bus it carries one nibble, so a
//! byte takes two. When a frame starts, the controller may be in 8-bit
//! mode, in 4-bit mode, or in 4-bit mode and waiting for the second nibble of a byte. The handshake
//! forces it into 8-bit mode, where each pulse is a whole instruction, and then back into 4-bit
//! mode if the bus has four data lines.

use std::time::Duration;

use super::{Address, Instruction, Profile, Timing, Width};

/// What is known about the controller's state when a frame starts. The less is known, the longer
/// the handshake takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The controller is idle, as for `Idle`. In addition, a recent full repaint has set all of its
    /// modes, so the shortest handshake is enough.
    IdleAfterRepaint,
    /// The previous frame waited for its last instruction to finish. Electrical noise may have
    /// caused stray pulses since then.
    Idle,
    /// The controller may be in the middle of any instruction, or may never have been initialised.
    Unknown,
    /// Power may only just have come on.
    PowerUp,
}

/// The pulses that put the controller on a byte boundary. The caller sends Function Set after them.
pub struct Handshake {
    /// The wait before the first pulse.
    pub before: Duration,
    /// For each pulse, the levels of D7 to D0 and the wait after it. A 4-bit bus sends only the
    /// upper nibble.
    pub pulses: Vec<(u8, Duration)>,
}

impl Handshake {
    pub fn new(profile: Profile, width: Width, origin: Origin) -> Self {
        let timing = profile.timing;
        let before = match origin {
            Origin::IdleAfterRepaint | Origin::Idle => timing.data(),
            Origin::Unknown => profile.execution(Instruction::ClearDisplay.into()),
            Origin::PowerUp => profile.model.power_up,
        };
        let pulses = if profile.model.syncs_on_zeros && width == Width::Four {
            zeros(profile)
        } else {
            hd44780(profile, width, origin)
        };
        Self { before, pulses }
    }
}

fn hd44780(profile: Profile, width: Width, origin: Origin) -> Vec<(u8, Duration)> {
    let timing = profile.timing;
    let short = timing.instruction();
    // `wake` is Function Set for 8-bit mode, which a 4-bit bus sends as the nibble 0x3. Its lower
    // nibble holds the panel's real line count, so that a panel on an 8-bit bus does not flicker.
    let wake = profile.function_set(Width::Eight).encode();
    // If noise has left the controller halfway through a byte, the first pulse completes that byte.
    // The nibble 0x3 could complete Return Home (0x03), so every frame would have to wait 3 ms
    // after it. The nibble 0x4 is sent first instead, because no instruction that ends in 0x4 is
    // slow or has a visible effect.
    let harmless = (Instruction::SetAddress(Address::Cgram(0)).encode(), timing.data());

    let mut pulses = match origin {
        // A controller that is already synchronised in 4-bit mode reads two 0x3 nibbles as 0x33,
        // Function Set with one line, and may flicker. This sequence is 0x4, 0x3, 0x8 and then the
        // 0x2 added below, which such a controller reads as two Set Address instructions (0x43 and
        // 0x82). Only a controller whose own power-on reset failed needs 0x3 three times.
        Origin::IdleAfterRepaint if width == Width::Four => {
            vec![harmless, (wake, short), (0x80, short)]
        }
        Origin::IdleAfterRepaint | Origin::Idle => {
            vec![harmless, (wake, short), (wake, short), (wake, short)]
        }
        Origin::Unknown | Origin::PowerUp => vec![
            (wake, timing.clear().max(Timing::FIRST_WAKE)),
            (wake, short.max(Timing::SECOND_WAKE)),
            (wake, short),
        ],
    };
    if width == Width::Four {
        pulses.push((profile.function_set(Width::Four).encode(), short));
    }
    pulses
}

/// Returns the handshake for a WS0010 on a 4-bit bus: five zero nibbles, and then the nibble 0x2.
fn zeros(profile: Profile) -> Vec<(u8, Duration)> {
    let mut pulses = vec![(0x00, profile.timing.instruction()); 5];
    // The controller may read the last zero and this 0x2 as Return Home (0x02), so wait as long as
    // that instruction takes.
    pulses.push((profile.function_set(Width::Four).encode(), profile.timing.clear()));
    pulses
}
