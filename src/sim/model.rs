//! How the simulated controllers differ. The figures are the simulator's own, so that they check
//! those in the driver's table.

use std::time::Duration;

use crate::hardware::hd44780::ModelId;

/// The behaviour of one kind of controller.
pub struct Behaviour {
    /// What is added to the names of the simulated panel's files.
    pub suffix: &'static str,
    pub power_up: Duration,
    /// The time of Clear Display at 270 kHz.
    pub clear: Duration,
    /// Whether it starts with its internal supply off, and has an instruction to switch that on.
    pub has_power_mode: bool,
    /// Whether five zero nibbles in a row return it to 8-bit mode.
    pub resets_on_zeros: bool,
}

impl Behaviour {
    pub fn of(model: ModelId) -> Self {
        match model {
            ModelId::Hd44780 => Self {
                suffix: "",
                power_up: Duration::from_millis(40),
                clear: Duration::from_micros(1530),
                has_power_mode: false,
                resets_on_zeros: false,
            },
            ModelId::Ws0010 => Self {
                suffix: "-oled",
                power_up: Duration::from_millis(500),
                clear: Duration::from_micros(4360), // 6.2 ms at the default of 190 kHz
                has_power_mode: true,
                resets_on_zeros: true,
            },
        }
    }
}
