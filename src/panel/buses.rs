//! The I2C buses that `lcd config`, `lcd doctor` and `lcd busy` probe. They are either the
//! machine's own or the simulator's.

use std::{path::Path, rc::Rc};

use anyhow::Result;

use super::simulator::Simulator;
use crate::{
    bus::{
        i2c::{Adapter, Expected, Survey, Target, is_display_bus},
        numbered_nodes,
    },
    config::{Board, Config, I2cWiring, Search},
    sim::Conditions,
};

/// The I2C buses of a real or a simulated machine.
pub enum Buses {
    Real,
    Simulated(Conditions, Rc<Config>),
}

impl Buses {
    /// Probes the bus that `wiring` names. Fails if that bus cannot be opened or is stuck.
    pub fn survey_for(&self, wiring: &I2cWiring) -> Result<Survey> {
        self.survey(Expected { target: &wiring.target, is_native: wiring.backpack.is_none() })
    }

    /// Probes the bus of a Raspberry Pi's header. Returns `None` if that cannot be done.
    pub fn survey_usual(&self) -> Option<Survey> {
        let bus = Path::new(Target::USUAL_BUS);
        if self.is_display_bus(bus) { None } else { self.survey_unknown(bus).ok() }
    }

    /// Looks for a panel on every bus that does not belong to a video output.
    pub fn search(&self) -> Search {
        let nodes = match self {
            Self::Real => numbered_nodes("i2c-"),
            Self::Simulated(..) => Vec::new(),
        };
        Search::of(nodes, |bus| self.is_display_bus(bus), |bus| self.survey_unknown(bus))
    }

    pub fn is_display_bus(&self, bus: &Path) -> bool {
        matches!(self, Self::Real) && is_display_bus(bus)
    }

    /// Probes a bus of which no config says anything.
    fn survey_unknown(&self, bus: &Path) -> Result<Survey> {
        let target = Target { bus: bus.into(), address: Board::USUAL.address };
        self.survey(Expected { target: &target, is_native: false })
    }

    fn survey(&self, expected: Expected<'_>) -> Result<Survey> {
        let backlights = Board::backlight_addresses();
        let bus = &expected.target.bus;
        match self {
            Self::Real => Survey::of(&Adapter::open(bus)?, expected, &backlights),
            Self::Simulated(conditions, config) => {
                Simulator::new(conditions.clone())
                    .probe(config, bus, |bus| Survey::of(bus, expected, &backlights))
            }
        }
    }
}
