//! One panel that many processes share: its lock, its record, and the way to its pins.

mod lamp;
mod link;
mod lock;
mod simulator;
mod store;
mod transaction;

use std::{
    path::Path,
    rc::Rc,
    time::{Duration, Instant},
};

use anyhow::Result;

pub use self::{lamp::HOLDER, link::Link, transaction::Transaction};
use self::{
    lamp::Lamp,
    lock::Lock,
    simulator::Simulator,
    store::{Audience, Store},
};
use crate::{
    bus::open_node,
    config::Config,
    hd44780::Event,
    screen::{Screen, Writer},
    sim::Conditions,
};

/// How long noise or a power cut can spoil the glass while a command is running.
const REPAINT_PERIOD: Duration = Duration::from_secs(5);

pub struct Display {
    pub config: Rc<Config>,
    pub link: Link,
    pub lamp: Lamp,
    lock_timeout: Duration,
    writer: Writer,
    opened_at: Instant,
    released_at: Option<Instant>,
    /// When this process last painted everything.
    repainted_at: Option<Instant>,
    /// The display shift that this process has asked for. Any other's is undone.
    shift: u8,
    /// What the last frame meant to show.
    intended: Option<Screen>,
    /// The transfers of the last frame.
    pub trace: Vec<Event>,
}

impl Display {
    /// Finds the devices, and touches none of their lines.
    pub fn open(
        config: Rc<Config>,
        simulation: Option<Conditions>,
        lock_timeout: Duration,
    ) -> Result<Self> {
        let (link, lamp) = match simulation {
            Some(conditions) => (Link::Sim(Simulator::new(conditions)), Lamp::None),
            None => {
                let lines = config.resolve_lines()?;
                (Link::to_hardware(&config, &lines)?, Lamp::new(&config, &lines))
            }
        };
        Ok(Self {
            config,
            link,
            lamp,
            lock_timeout,
            writer: Writer::random(),
            opened_at: Instant::now(),
            released_at: None,
            repainted_at: None,
            shift: 0,
            intended: None,
            trace: Vec::new(),
        })
    }

    /// When the next frame must paint everything, even if nothing has changed.
    pub fn repaint_due(&self) -> Instant {
        self.repainted_at.unwrap_or(self.opened_at) + REPAINT_PERIOD
    }

    /// What the simulated glass shows after the last frame, if there is one.
    pub fn simulated_glass(&self) -> Option<Screen> {
        self.link.simulator()?.glass(self.intended.as_ref()?)
    }

    /// Shows `look` the panel and the path of its record, between two frames of other writers.
    pub fn inspect<T>(&self, look: impl FnOnce(&Self, &Path) -> T) -> Result<T> {
        let (_lock, store) = self.lock()?;
        Ok(look(self, &store.path))
    }

    fn lock(&self) -> Result<(Lock, Store)> {
        let (node, name) = self.link.identity(&self.config)?;
        let file = open_node(&node)?;
        let audience = Audience::of_node(&file.metadata()?);
        let mut lock = Lock::new(self.lock_timeout)?;
        lock.take(file, &node)?;
        let store = Store::open(&name, audience)?;
        lock.take(store.file.try_clone()?, &store.path)?;
        Ok((lock, store))
    }
}
