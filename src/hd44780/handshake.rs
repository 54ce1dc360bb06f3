//! The single pulses that bring a controller, from any state, to the start of a byte.

use std::time::Duration;

use super::{Address, Instruction, Model, Profile, Timing, Width};

/// What is known about the controller when the bus is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// As `Idle`, and a recent frame set every mode, so the shortest resynchronisation is enough.
    IdleAfterRepaint,
    /// The last writer waited for its last instruction. Noise may have come since.
    Idle,
    /// It may be in the middle of any instruction, or never have been initialised.
    Unknown,
    /// Power may only just have come on.
    PowerUp,
}

/// A way into step, up to the Function Set that ends them all.
pub struct Handshake {
    /// The wait before the first pulse.
    pub before: Duration,
    /// The bits of each pulse, and the wait after it.
    pub pulses: Vec<(u8, Duration)>,
}

impl Handshake {
    pub fn new(profile: Profile, width: Width, origin: Origin) -> Self {
        let timing = profile.timing;
        let before = match origin {
            Origin::IdleAfterRepaint | Origin::Idle => timing.data(),
            Origin::Unknown => timing.clear(),
            Origin::PowerUp => timing.power_up(),
        };
        let pulses = match (timing.model, width) {
            (Model::Ws0010, Width::Four) => narrow_ws0010(profile),
            _ => hd44780(profile, width, origin),
        };
        Self { before, pulses }
    }
}

fn hd44780(profile: Profile, width: Width, origin: Origin) -> Vec<(u8, Duration)> {
    let timing = profile.timing;
    let short = timing.instruction();
    // With the right line count in its low half, so that an 8-bit panel does not flicker.
    let wake = profile.function_set(Width::Eight).encode();
    // After noise the first pulse may end a byte. A 3 could make that Return Home, and so cost
    // every frame 2 ms; no instruction that ends in 4 is slow or shows.
    let harmless = (Instruction::SetAddress(Address::Cgram(0)).encode(), timing.data());

    let mut pulses = match origin {
        // A 4-bit panel that is in step takes two 3s as "one line", which can shimmer. It takes
        // 4, 3, 8, 2 as two addresses. Only a panel whose own reset failed needs all three 3s.
        Origin::IdleAfterRepaint if width == Width::Four => {
            vec![harmless, (wake, short), (0x80, short)]
        }
        Origin::IdleAfterRepaint | Origin::Idle => {
            vec![harmless, (wake, short), (wake, short), (wake, short)]
        }
        Origin::Unknown | Origin::PowerUp => vec![
            (wake, timing.home().max(Timing::FIRST_WAKE)),
            (wake, short.max(Timing::SECOND_WAKE)),
            (wake, short),
        ],
    };
    if width == Width::Four {
        pulses.push((profile.function_set(Width::Four).encode(), short));
    }
    pulses
}

fn narrow_ws0010(profile: Profile) -> Vec<(u8, Duration)> {
    let mut pulses = vec![(0x00, profile.timing.instruction()); 5];
    // After the zeros, this pulse can look like the end of Return Home.
    pulses.push((profile.function_set(Width::Four).encode(), profile.timing.home()));
    pulses
}
