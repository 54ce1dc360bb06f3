//! The LED driver chips that control the backlight on panels whose controller has its own I2C
//! interface. The registers written here are those that the vendors' own drivers write. None of the
//! chips is ever read.

use std::time::Duration;

use anyhow::Result;

use super::Device;

const RESET_TIME: Duration = Duration::from_micros(200);

/// A value, and the register to write it to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Setting {
    register: u8,
    value: u8,
}

/// The PCA9633, with the names of its datasheet.
mod pca9633 {
    use super::Setting;

    const MODE1: u8 = 0x00;
    const MODE2: u8 = 0x01;
    pub const PWM0: u8 = 0x02;
    pub const PWM1: u8 = 0x03;
    pub const PWM2: u8 = 0x04;
    const LEDOUT: u8 = 0x08;

    pub const CLEAR_SLEEP: Setting = Setting { register: MODE1, value: 0x00 };
    pub const SET_DMBLNK: Setting = Setting { register: MODE2, value: 0x20 };
    /// Each of the four outputs follows its own PWM register, and the group's.
    pub const ALL_PWM: Setting = Setting { register: LEDOUT, value: 0xFF };
}

/// The SN3193, with the names of Waveshare's driver.
mod sn3193 {
    use super::Setting;

    const SHUTDOWN: u8 = 0x00;
    const LED_MODE: u8 = 0x02;
    const CURRENT_SETTING: u8 = 0x03;
    pub const PWM_1: u8 = 0x04;
    const PWM_UPDATE: u8 = 0x07;
    const LED_CONTROL: u8 = 0x1D;

    pub const LEAVE_SHUTDOWN: Setting = Setting { register: SHUTDOWN, value: 0x20 };
    pub const NORMAL_MODE: Setting = Setting { register: LED_MODE, value: 0x00 };
    pub const CURRENT_42_MA: Setting = Setting { register: CURRENT_SETTING, value: 0x00 };
    pub const CURRENT_10_MA: Setting = Setting { register: CURRENT_SETTING, value: 0x04 };
    pub const ENABLE_OUT1: Setting = Setting { register: LED_CONTROL, value: 0x01 };
    pub const UPDATE: Setting = Setting { register: PWM_UPDATE, value: 0x00 };
}

/// The chip of Grove's version 5. No datasheet was seen, so the names say what each does.
mod grove_v5 {
    use super::Setting;

    pub const RESET: Setting = Setting { register: 0x00, value: 0x07 };
    pub const ALL_ON: Setting = Setting { register: 0x04, value: 0x15 };
    pub const RED_GREEN_BLUE: [u8; 3] = [0x06, 0x07, 0x08];
}

/// The chip of DFRobot's RGB module of version 2.
mod dfrobot_v2 {
    pub const RED_GREEN_BLUE: [u8; 3] = [0x01, 0x02, 0x03];
}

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

    pub const GROVE_RGB: Self = Self {
        address: 0x62,
        set_up: &[pca9633::CLEAR_SLEEP, pca9633::ALL_PWM, pca9633::SET_DMBLNK],
        levels: &[pca9633::PWM2, pca9633::PWM1, pca9633::PWM0],
        ..Self::PLAIN
    };
    pub const WAVESHARE_RGB: Self = Self { address: 0x60, ..Self::GROVE_RGB };
    pub const GROVE_RGB_V5: Self = Self {
        address: 0x30,
        reset: Some(grove_v5::RESET),
        set_up: &[grove_v5::ALL_ON],
        levels: &grove_v5::RED_GREEN_BLUE,
        latch: None,
    };
    pub const DFROBOT_RGB: Self =
        Self { address: 0x2D, levels: &dfrobot_v2::RED_GREEN_BLUE, ..Self::PLAIN };
    pub const WAVESHARE: Self = Self {
        address: 0x6B,
        reset: None,
        set_up: &[
            sn3193::LEAVE_SHUTDOWN,
            sn3193::NORMAL_MODE,
            sn3193::CURRENT_42_MA,
            sn3193::ENABLE_OUT1,
        ],
        levels: &[sn3193::PWM_1],
        latch: Some(sn3193::UPDATE),
    };

    /// An SN3193 at the same address as `WAVESHARE`, but set to the 10 mA that DFRobot's module is
    /// made for.
    pub const DFROBOT: Self = Self {
        set_up: &[
            sn3193::LEAVE_SHUTDOWN,
            sn3193::NORMAL_MODE,
            sn3193::CURRENT_10_MA,
            sn3193::ENABLE_OUT1,
        ],
        ..Self::WAVESHARE
    };

    pub fn can_mix(&self) -> bool {
        self.levels.len() == 3
    }

    pub fn reset(&self, device: &mut Device<'_>) -> Result<()> {
        if let Some(Setting { register, value }) = self.reset {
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
        for (&register, value) in self.levels.iter().zip(rgb) {
            settings.push(Setting { register, value });
        }
        settings.extend(self.latch);
        for Setting { register, value } in settings {
            device.write(&[register], &[value])?;
        }
        Ok(())
    }
}
