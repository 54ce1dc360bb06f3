//! Simulated I2C backlight chips. The models cover only the behaviour that can be inferred from
//! each vendor's driver.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The register layout of one kind of backlight chip.
struct Kind {
    addresses: &'static [u8],
    /// Pairs of a register and a value. The backlight stays off until all of these are set.
    needs: &'static [(u8, u8)],
    /// The registers that hold the red, green and blue levels.
    rgb: [u8; 3],
    /// The register that must be written before new levels take effect, if the chip has one.
    latch: Option<u8>,
    /// The register and the value that reset the chip, if it has such a command.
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

/// The register values that have been written since power-on, and the colour that results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BacklightState {
    pub registers: BTreeMap<u8, u8>,
    pub rgb: [u8; 3],
}

impl BacklightState {
    /// Writes one register. The I2C `address` determines which kind of chip is simulated.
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
