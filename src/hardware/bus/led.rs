//! A backlight that the kernel offers as an LED device.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use super::access::explain_write;

const LEDS: &str = "/sys/class/leds";

/// An LED device, identified by its directory in /sys/class/leds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Led {
    directory: PathBuf,
}

impl Led {
    /// `name` is an entry of /sys/class/leds, or the absolute path of such a directory.
    pub fn named(name: &str) -> Self {
        Self { directory: Path::new(LEDS).join(name) }
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    pub fn max_brightness(&self) -> Result<u32> {
        let path = self.directory.join("max_brightness");
        let problem = || format!("cannot read {} (`ls {LEDS}` lists the LEDs)", path.display());
        fs::read_to_string(&path).with_context(problem)?.trim().parse().with_context(problem)
    }

    pub fn set_percent(&self, percent: u8) -> Result<()> {
        let nearest = (u64::from(self.max_brightness()?) * u64::from(percent) + 50) / 100;
        // A percentage above zero must not round down to a brightness of 0, which is off.
        let brightness = nearest.max(u64::from(percent > 0));
        let path = self.directory.join("brightness");
        fs::write(&path, format!("{brightness}\n")).map_err(|error| explain_write(&path, &error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentage_is_scaled_to_the_range_of_the_led() {
        let directory = tempfile::tempdir().unwrap();
        let led = Led::named(directory.path().to_str().unwrap());
        for (max, percent, expected) in [(255, 100, 255), (255, 40, 102), (255, 0, 0), (1, 5, 1)] {
            fs::write(directory.path().join("max_brightness"), format!("{max}\n")).unwrap();
            led.set_percent(percent).unwrap();
            let written = fs::read_to_string(directory.path().join("brightness")).unwrap();
            assert_eq!(written, format!("{expected}\n"));
        }
    }
}
