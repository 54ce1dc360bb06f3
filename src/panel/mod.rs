//! One LCD module (a *panel*), shared by many `lcd` processes without a daemon.
//!
//! [`Panel`] is one process's handle. Its [`Link`] says how the panel is reached: through GPIO
//! lines, over I2C, or in the simulator. For each frame, [`Panel::transact`] takes the `Lock`,
//! loads the record from its `Store`, and hands out a [`Transaction`]. The caller changes the
//! record through the transaction, which then opens a `Connection` on the link's wires and sends
//! the result. The [`Light`] switches the backlight as part of the frame.
//!
//! [`FoundLines`] resolves the GPIO lines that the config names, and [`Buttons`] reads the push
//! buttons and knobs beside the panel. [`Buses`] probes I2C for the commands that look for a panel.

mod access;
mod backlight;
mod buses;
mod buttons;
mod connection;
mod lines;
mod link;
mod lock;
mod other_maps;
mod page_socket;
mod read_back;
mod record_file;
mod reservation;
mod simulator;
mod state_file;
mod store;
#[cfg(test)]
mod tests;
mod transaction;

use std::{path::Path, rc::Rc, time::Duration};

use anyhow::Result;

use self::{
    access::Access,
    lock::{Lock, Straggler},
    reservation::Reservation,
    simulator::Simulator,
    store::Store,
};
pub use self::{
    backlight::{HOLDER, Light},
    buses::Buses,
    buttons::{ButtonLine, Buttons, Holding, LISTENER, take_knob_line},
    lines::{FoundLines, check_lines},
    link::Link,
    page_socket::PageSocket,
    transaction::Transaction,
};
#[cfg(test)]
pub use self::{
    connection::{Connection, Wires},
    other_maps::other_map_that_answers,
    simulator::displayed_rows,
};
use crate::{
    config::Config,
    hardware::bus::open_node,
    screen::{Region, Screen, Writer},
    sim::Conditions,
    sys::uptime::Uptime,
};

/// How often a running command sends the whole screen again. This limits how long the display stays
/// corrupted after electrical noise or a power cut.
const REPAINT_PERIOD: Duration = Duration::from_secs(5);

/// One process's handle on a panel. It holds the lock only during a frame.
pub struct Panel {
    pub config: Rc<Config>,
    pub link: Link,
    pub light: Light,
    /// How long to wait for the lock.
    pub timeout: Duration,
    /// Whether the backlight's GPIO lines stay requested between frames (`lcd backlight --hold`).
    pub holds_backlight: bool,
    straggler: Straggler,
    writer: Writer,
    reservation: Option<Reservation>,
    released_at: Option<Uptime>,
    /// Whether only changes have been sent since the last repaint.
    has_sent_changes: bool,
    next_repaint: Uptime,
    /// When the next notice expires, as of the last transaction. `None` if there was no notice.
    next_notice_end: Option<Uptime>,
    /// The hardware display shift that this process has asked for. Each transaction writes it into
    /// the record, which undoes a shift that another process has left.
    shift: u8,
    /// The screen that this process last sent successfully. `None` until it has sent one.
    intended: Option<Screen>,
}

impl Panel {
    /// Finds the panel's devices without requesting or changing any GPIO line. If `simulation` is
    /// given, the simulator is used instead.
    pub fn open(
        config: Rc<Config>,
        simulation: Option<Conditions>,
        timeout: Duration,
    ) -> Result<Self> {
        let mut panel = Self::disconnected(config, timeout);
        match simulation {
            Some(conditions) => panel.link = Link::Sim(Box::new(Simulator::new(conditions))),
            None => panel.connect()?,
        }
        Ok(panel)
    }

    /// Returns a handle on a real panel, whose devices are not looked up until the first frame.
    pub fn disconnected(config: Rc<Config>, timeout: Duration) -> Self {
        Self {
            light: Light::of(&config, None),
            config,
            link: Link::Disconnected,
            timeout,
            holds_backlight: false,
            straggler: Straggler::default(),
            writer: Writer::random(),
            reservation: None,
            released_at: None,
            has_sent_changes: false,
            next_repaint: Uptime::now() + REPAINT_PERIOD,
            next_notice_end: None,
            shift: 0,
            intended: None,
        }
    }

    fn connect(&mut self) -> Result<()> {
        let lines = FoundLines::of(&self.config)?;
        self.link = Link::to_hardware(&self.config, &lines)?;
        self.light = Light::of(&self.config, Some(&lines));
        Ok(())
    }

    /// Tells other commands, from the next transaction on, that this one keeps drawing on `region`.
    pub fn reserve(&mut self, region: Region) {
        self.reservation = Some(Reservation::new(region));
    }

    /// Whether this process has sent a whole frame to the panel.
    pub fn has_shown_frame(&self) -> bool {
        self.intended.is_some()
    }

    /// Whether a power cut since the last repaint could have left only the latest changes on show.
    pub fn has_sent_changes(&self) -> bool {
        self.has_sent_changes
    }

    /// Returns when a running command must next make a frame even if it has nothing to draw: at the
    /// next periodic repaint, or when a notice expires.
    pub fn due_at(&self) -> Uptime {
        self.next_notice_end.map_or(self.next_repaint, |end| end.min(self.next_repaint))
    }

    /// Makes the next frame open the devices again. A chip that was unplugged comes back as a new
    /// device, for which the old file descriptor is of no use.
    pub fn disconnect(&mut self) {
        if !matches!(self.link, Link::Sim(_)) {
            self.link = Link::Disconnected;
        }
    }

    /// Returns what the simulated display shows after the last frame. Returns `None` for a real
    /// panel, or before the first frame.
    pub fn simulated_glass(&self) -> Option<Screen> {
        let Link::Sim(simulator) = &self.link else { return None };
        simulator.glass(&self.config, self.intended.as_ref()?)
    }

    /// Calls `look` with the path of the record's file. The lock is held meanwhile, so no other
    /// writer is in the middle of a frame.
    pub fn inspect<T>(&self, look: impl FnOnce(&Path) -> T) -> Result<T> {
        let (_lock, store) = self.lock()?;
        Ok(look(&store.path))
    }

    /// Returns advice if the other users of the panel do not all use the record at `record`.
    pub fn advice_on_sharing(&self, record: &Path) -> Option<String> {
        if let Link::Sim(_) = self.link {
            return None;
        }
        let (node, _) = self.link.identity(&self.config).ok()?;
        state_file::advice_on_sharing(record, &node)
    }

    fn lock(&self) -> Result<(Lock, Store)> {
        let (node, name) = self.link.identity(&self.config)?;
        let file = open_node(&node)?;
        let access = Access::of_node(&file.metadata()?);
        let mut lock = Lock::new(self.timeout)?;
        lock.take(file, &node, &self.straggler)?;
        let mut store = Store::open(&name, access)?;
        if let Link::Sim(simulator) = &self.link {
            simulator.restrict(&mut store)?;
        }
        lock.take(store.file.try_clone()?, &store.path, &self.straggler)?;
        Ok((lock, store))
    }
}
