//! A backlight chip, as far as its vendor's driver shows what it does.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// One kind of chip.
struct Kind {
    addresses: &'static [u8],
    /// It is dark until these registers have these values.
    needs: &'static [(u8, u8)],
    rgb: [u8; 3],
    /// The register that must be written before new levels show.
    latch: Option<u8>,
    reset: Option<(u8, u8)>,
}

const KINDS: [Kind; 4] = [
    // A PCA9633 starts asleep, with its outputs off.
    Kind {
        addresses: &[0x60, 0x62],
        needs: &[(0x00, 0x00), (0x08, 0xFF)],
        rgb: [4, 3, 2],
        latch: None,
        reset: None,
    },
    Kind {
        addresses: &[0x30],
        needs: &[(0x04, 0x15)],
        rgb: [6, 7, 8],
        latch: None,
        reset: Some((0x00, 0x07)),
    },
    Kind { addresses: &[0x2D], needs: &[], rgb: [1, 2, 3], latch: None, reset: None },
    // An SN3193, with one white LED.
    Kind {
        addresses: &[0x6B],
        needs: &[(0x00, 0x20), (0x1D, 0x01)],
        rgb: [4, 4, 4],
        latch: Some(0x07),
        reset: None,
    },
];

/// What has been written to the chip since its power came on, and what it makes of that.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BacklightState {
    pub registers: BTreeMap<u8, u8>,
    pub rgb: [u8; 3],
}

impl BacklightState {
    /// `address` says what kind of chip it is.
    pub fn write(&mut self, address: u8, register: u8, value: u8) {
        let Some(kind) = KINDS.iter().find(|kind| kind.addresses.contains(&address)) else {
            return;
        };
        if kind.reset == Some((register, value)) {
            *self = Self::default();
            return;
        }
        self.registers.insert(register, value);
        let is_awake = kind.needs.iter().all(|(at, value)| self.registers.get(at) == Some(value));
        if !is_awake {
            self.rgb = [0; 3];
        } else if kind.latch.is_none_or(|latch| latch == register) {
            self.rgb = kind.rgb.map(|at| self.registers.get(&at).copied().unwrap_or_default());
        }
    }
}
