//! The LED driver chips that control the backlight on panels whose controller has its own I2C
//! interface. The registers written here are those that the vendors' own drivers write. None of the
//! chips is ever read.

use std::time::Duration;

use anyhow::Result;

use super::Device;

const RESET_TIME: Duration = Duration::from_micros(200);

/// A register, and the value to write to it.
type Setting = (u8, u8);

/// The I2C address and the registers of one kind of backlight chip.
#[derive(Debug, PartialEq, Eq)]
pub struct BacklightChip {
    pub address: u8,
    /// The write that resets the chip, if it has one. A reset turns the backlight off briefly.
    reset: Option<Setting>,
    /// The writes that configure the chip. Repeating them has no further effect.
    set_up: &'static [Setting],
    /// The brightness registers: three for red, green and blue, or one for a single-colour light.
    levels: &'static [u8],
    /// The write that makes new brightness values take effect, if the chip needs one.
    latch: Option<Setting>,
}

impl BacklightChip {
    const PLAIN: Self = Self { address: 0, reset: None, set_up: &[], levels: &[], latch: None };

    /// A PCA9633.
    pub const GROVE_RGB: Self = Self {
        address: 0x62,
        set_up: &[(0x00, 0x00), (0x08, 0xFF), (0x01, 0x20)],
        levels: &[0x04, 0x03, 0x02],
        ..Self::PLAIN
    };
    pub const WAVESHARE_RGB: Self = Self { address: 0x60, ..Self::GROVE_RGB };
    pub const GROVE_RGB_V5: Self = Self {
        address: 0x30,
        reset: Some((0x00, 0x07)),
        set_up: &[(0x04, 0x15)],
        levels: &[0x06, 0x07, 0x08],
        latch: None,
    };
    pub const DFROBOT_RGB: Self =
        Self { address: 0x2D, levels: &[0x01, 0x02, 0x03], ..Self::PLAIN };
    /// An SN3193 whose register 3 sets a current of 42 mA.
    pub const WAVESHARE: Self = Self {
        address: 0x6B,
        reset: None,
        set_up: &[(0x00, 0x20), (0x02, 0x00), (0x03, 0x00), (0x1D, 0x01)],
        levels: &[0x04],
        latch: Some((0x07, 0x00)),
    };

    /// An SN3193 at the same address as `WAVESHARE`, but set to the 10 mA that DFRobot's module is
    /// made for.
    pub const DFROBOT: Self = Self {
        set_up: &[(0x00, 0x20), (0x02, 0x00), (0x03, 0x04), (0x1D, 0x01)],
        ..Self::WAVESHARE
    };

    pub fn can_mix(&self) -> bool {
        self.levels.len() == 3
    }

    pub fn reset(&self, device: &mut Device<'_>) -> Result<()> {
        if let Some((register, value)) = self.reset {
            device.write(&[register], &[value])?;
            device.wait_until(device.now() + RESET_TIME);
        }
        Ok(())
    }

    /// Sets the brightness of red, green and blue. A single-colour chip uses only the first value.
    /// The configuration is sent every time, because there is no way to know whether the chip has
    /// lost power.
    pub fn set(&self, device: &mut Device<'_>, rgb: [u8; 3]) -> Result<()> {
        let mut settings = self.set_up.to_vec();
        settings.extend(self.levels.iter().copied().zip(rgb));
        settings.extend(self.latch);
        for (register, value) in settings {
            device.write(&[register], &[value])?;
        }
        Ok(())
    }
}
