//! One panel that many processes share: its lock, its record, and the way to its pins.

mod access;
mod backlight;
mod backlight_action;
mod buttons;
mod connection;
mod lines;
mod link;
mod lock;
mod other_maps;
mod read_back;
mod record_file;
mod simulator;
mod state_file;
mod store;
mod transaction;

use std::{path::Path, rc::Rc, time::Duration};

use anyhow::Result;

use self::{
    access::Access, backlight::BacklightDriver, lock::Lock, simulator::Simulator, store::Store,
};
pub use self::{
    backlight::HOLDER,
    buttons::{Buttons, LISTENER},
    lines::{FoundLines, check_lines},
    link::Link,
    transaction::Transaction,
};
#[cfg(test)]
pub use self::{connection::Connection, other_maps::other_map_that_answers};
use crate::{
    bus::open_node,
    config::Config,
    hd44780::TraceEntry,
    screen::{Screen, Writer},
    sim::Conditions,
    sys::uptime::Uptime,
};

/// How long noise or a power cut can spoil the glass while a command is running.
const REPAINT_PERIOD: Duration = Duration::from_secs(5);

/// One process's hold on a panel.
pub struct Panel {
    pub config: Rc<Config>,
    pub link: Link,
    pub backlight: Box<dyn BacklightDriver>,
    /// Whether the backlight's lines are kept once they have been taken.
    pub holds_backlight: bool,
    /// Whether a frame that fails is still saved in the record, so that a later repaint shows it.
    pub keeps_failed_frames: bool,
    pub waits_for_lock: bool,
    /// The value of `--timeout`.
    pub timeout: Duration,
    writer: Writer,
    released_at: Option<Uptime>,
    has_repainted: bool,
    next_repaint: Uptime,
    /// As of the last transaction.
    next_notice_end: Option<Uptime>,
    /// The display shift that this process has asked for. Any other's is undone.
    shift: u8,
    /// What the last frame meant to show.
    intended: Option<Screen>,
    /// The transfers of the last frame.
    pub trace: Vec<TraceEntry>,
    /// What the last frame had to say to a person.
    pub hints: Vec<String>,
    pub warnings: Vec<String>,
}

impl Panel {
    /// Finds the devices, and touches none of their lines.
    pub fn open(
        config: Rc<Config>,
        simulation: Option<Conditions>,
        timeout: Duration,
    ) -> Result<Self> {
        let mut panel = Self::disconnected(config, timeout);
        match simulation {
            Some(conditions) => panel.link = Link::Sim(Simulator::new(conditions)),
            None => panel.connect()?,
        }
        Ok(panel)
    }

    /// A real panel whose devices are not looked for until its first frame.
    pub fn disconnected(config: Rc<Config>, timeout: Duration) -> Self {
        Self {
            config,
            link: Link::Disconnected,
            backlight: backlight::none(),
            holds_backlight: false,
            keeps_failed_frames: false,
            waits_for_lock: true,
            timeout,
            writer: Writer::random(),
            released_at: None,
            has_repainted: false,
            next_repaint: Uptime::now() + REPAINT_PERIOD,
            next_notice_end: None,
            shift: 0,
            intended: None,
            trace: Vec::new(),
            hints: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn connect(&mut self) -> Result<()> {
        let lines = FoundLines::of(&self.config)?;
        self.link = Link::to_hardware(&self.config, &lines)?;
        self.backlight = backlight::driver(&self.config, &lines);
        Ok(())
    }

    /// Whether this process has sent a whole frame to the panel.
    pub fn has_shown_frame(&self) -> bool {
        self.intended.is_some()
    }

    /// When a running command must make a frame, even if it has nothing to draw.
    pub fn due_at(&self) -> Uptime {
        self.next_notice_end.map_or(self.next_repaint, |end| end.min(self.next_repaint))
    }

    /// Makes the next frame open the devices again and paint everything. A chip that was unplugged
    /// comes back as a new device, for which the old file descriptor is of no use.
    pub fn disconnect(&mut self) {
        self.next_repaint = Uptime::BOOT;
        if !matches!(self.link, Link::Sim(_)) {
            self.link = Link::Disconnected;
        }
    }

    /// What the simulated glass shows after the last frame, if there is one.
    pub fn simulated_glass(&self) -> Option<Screen> {
        let Link::Sim(simulator) = &self.link else { return None };
        simulator.glass(&self.config, self.intended.as_ref()?)
    }

    /// Shows `look` the path of the record, between two frames of other writers.
    pub fn inspect<T>(&self, look: impl FnOnce(&Path) -> T) -> Result<T> {
        let (_lock, store) = self.lock()?;
        Ok(look(&store.path))
    }

    fn lock(&self) -> Result<(Lock, Store)> {
        let (node, name) = self.link.identity(&self.config)?;
        let file = open_node(&node)?;
        let access = Access::of_node(&file.metadata()?);
        let mut lock = Lock::new(if self.waits_for_lock { self.timeout } else { Duration::ZERO })?;
        lock.take(file, &node)?;
        let store = Store::open(&name, access)?;
        lock.take(store.file.try_clone()?, &store.path)?;
        Ok((lock, store))
    }
}
