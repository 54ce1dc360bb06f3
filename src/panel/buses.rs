//! The I2C buses that `lcd config`, `lcd doctor` and `lcd busy` probe. They are either the
//! machine's own or the simulator's.

use std::{path::Path, rc::Rc, time::Duration};

use anyhow::Result;

use super::{
    lock::{Lock, Straggler},
    simulator::Simulator,
};
use crate::{
    config::{Board, BusSearch, Config, I2cWiring},
    hardware::bus::{
        gpio::soc::Soc,
        i2c::{Adapter, I2cChip, Survey, Target, is_display_bus},
        numbered_nodes, open_node,
    },
    sim::Conditions,
    sys::failure::Signalled,
};

/// The I2C buses of a real or a simulated machine.
pub struct Buses {
    /// The simulated machine, or `None` for the real one.
    pub simulation: Option<(Conditions, Rc<Config>)>,
    /// How long a search waits for the lock on each bus.
    pub timeout: Duration,
}

impl Buses {
    /// Probes the bus that `wiring` names. Fails if that bus cannot be opened or is stuck. The
    /// caller must hold the panel's lock.
    pub fn survey_for(&self, wiring: &I2cWiring) -> Result<Survey> {
        self.survey(&wiring.target, wiring.chip())
    }

    /// Probes the bus of a Raspberry Pi's header. Returns `None` if that cannot be done.
    pub fn survey_usual(&self) -> Result<Option<Survey>> {
        let bus = Path::new(Target::USUAL_BUS);
        if self.is_display_bus(bus) {
            return Ok(None);
        }
        match self.survey_unknown(bus) {
            Err(error) if error.is::<Signalled>() => Err(error),
            outcome => Ok(outcome.ok()),
        }
    }

    /// Looks for a panel on every bus that does not belong to a video output.
    pub fn search(&self) -> Result<BusSearch> {
        let nodes = if self.simulation.is_none() { numbered_nodes("i2c-") } else { Vec::new() };
        BusSearch::of(nodes, |bus| self.is_display_bus(bus), |bus| self.survey_unknown(bus))
    }

    pub fn is_display_bus(&self, bus: &Path) -> bool {
        self.simulation.is_none() && is_display_bus(bus)
    }

    /// Returns what else the user of this machine should know if no bus has the panel.
    pub fn advice_on_silence(&self) -> Option<&'static str> {
        if self.simulation.is_none() { Soc::of_this_machine()?.advice_on_i2c() } else { None }
    }

    /// Probes a bus of which no config says anything. A frame that is sent meanwhile would spoil
    /// the reads that identify a chip, so this holds the lock that every frame takes first.
    fn survey_unknown(&self, bus: &Path) -> Result<Survey> {
        let node = match &self.simulation {
            Some((conditions, config)) => Simulator::new(conditions.clone()).identity(config)?.0,
            None => bus.into(),
        };
        let mut lock = Lock::new(self.timeout)?;
        let is_locked = match lock.take(open_node(&node)?, &node, &Straggler::default()) {
            Err(error) if error.is::<Signalled>() => return Err(error),
            outcome => outcome.is_ok(),
        };
        let target = Target { bus: bus.into(), address: Board::USUAL.address };
        let mut survey = self.survey(&target, Board::USUAL.chip)?;
        survey.is_disturbed |= !is_locked;
        Ok(survey)
    }

    fn survey(&self, target: &Target, chip: I2cChip) -> Result<Survey> {
        let backlights = Board::backlight_addresses();
        let bus = &target.bus;
        match &self.simulation {
            None => Survey::of(&Adapter::open(bus)?, target, chip, &backlights),
            Some((conditions, config)) => {
                Simulator::new(conditions.clone())
                    .probe(config, bus, |bus| Survey::of(bus, target, chip, &backlights))
            }
        }
    }
}
