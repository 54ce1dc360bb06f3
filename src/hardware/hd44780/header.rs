//! The pin numbers of a panel's header (its connector). Every panel pin number that `lcd` prints
//! comes from here.

use super::{Geometry, Pin};

/// What one pin of the header is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminal {
    Signal(Pin),
    /// VSS.
    Ground,
    /// VDD, which is 5 V.
    Supply,
    /// V0.
    Contrast,
}

use Pin::{D0, D1, D2, D3, D4, D5, D6, D7, E, E2, Rs, Rw};
use Terminal::{Contrast, Ground, Signal, Supply};

/// The function of each pin of a header, in order from pin 1. The backlight's pins come after these
/// on the header, and are not listed.
#[derive(Clone, Copy)]
pub struct Header(&'static [Terminal]);

impl Header {
    #[rustfmt::skip]
    const ONE_CONTROLLER: Self = Self(&[
        Ground, Supply, Contrast, Signal(Rs), Signal(Rw), Signal(E),
        Signal(D0), Signal(D1), Signal(D2), Signal(D3), Signal(D4), Signal(D5), Signal(D6), Signal(D7),
    ]);

    /// The 18-pin header of a 40x4, as on the FocusLCDs C404ALB and the Newhaven NHD-0440WH.
    #[rustfmt::skip]
    const TWO_CONTROLLERS: Self = Self(&[
        Signal(D7), Signal(D6), Signal(D5), Signal(D4), Signal(D3), Signal(D2), Signal(D1), Signal(D0),
        Signal(E), Signal(Rw), Signal(Rs), Contrast, Ground, Supply, Signal(E2),
    ]);

    /// The header that a panel of this geometry usually has.
    pub fn of(geometry: Geometry) -> Self {
        if geometry.has_two_controllers() { Self::TWO_CONTROLLERS } else { Self::ONE_CONTROLLER }
    }

    pub fn number(self, terminal: Terminal) -> Option<usize> {
        Some(self.0.iter().position(|&listed| listed == terminal)? + 1)
    }

    /// Names the pin for a message, as in "pin 3".
    pub fn describe(self, terminal: Terminal) -> String {
        self.number(terminal).map_or("no pin".into(), |number| format!("pin {number}"))
    }
}
