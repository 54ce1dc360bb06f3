//! The table of controllers. Each row has the ways in which a controller differs from the others.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Instruction;

/// Names a row of [`MODELS`], so that the simulator must have a model of its own for each. The
/// simulator stores it, so a new variant goes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ModelId {
    Hd44780,
    Ws0010,
}

/// A controller, together with its clones.
#[derive(Debug)]
pub struct Model {
    pub id: ModelId,
    /// The values of `controller` in a config that select this row.
    pub names: &'static [&'static str],
    /// The time from power-on until the controller takes an instruction.
    pub power_up: Duration,
    /// The least wait after Clear Display, however fast the oscillator is.
    pub least_clear: Duration,
    /// Whether five zero nibbles synchronise a 4-bit bus, in place of the usual Function Sets.
    pub syncs_on_zeros: bool,
    /// Whether Function Set selects one of several character ROMs.
    pub has_font_tables: bool,
    /// The instructions that must follow Function Set, which every frame sends.
    pub start_up: &'static [Instruction],
}

/// The first row is the default.
pub static MODELS: &[Model] = &[
    Model {
        id: ModelId::Hd44780,
        names: &["hd44780", "st7066", "aip31066", "aip31068", "splc780", "ks0066"],
        power_up: Duration::from_millis(40),
        least_clear: Duration::ZERO,
        syncs_on_zeros: false,
        has_font_tables: false,
        start_up: &[],
    },
    Model {
        id: ModelId::Ws0010,
        names: &["ws0010"],
        power_up: Duration::from_millis(500),
        least_clear: Duration::from_micros(6200),
        syncs_on_zeros: true,
        has_font_tables: true,
        start_up: &[Instruction::ModeAndPower { graphics: false, power: true }],
    },
];
