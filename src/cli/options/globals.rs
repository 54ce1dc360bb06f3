//! The flags that every subcommand takes, and the methods that use them to load the config and open
//! the panel.

use std::{ffi::OsString, path::PathBuf, rc::Rc, time::Duration};

use anyhow::Result;
use clap::{ArgAction, ValueHint};

use super::values;
use crate::{
    config::{self, Config, Purpose},
    panel::{self, Buses},
    runner::{Caller, Patience, Session, best_effort},
    sim::Conditions,
    sys::{failure::Refusal, uptime::Uptime},
};

/// The flags that every subcommand takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Global options", about = None, long_about = None)]
pub struct Globals {
    /// The config file [default: ~/.config/lcd.toml, then /etc/lcd.toml]
    #[arg(short, long, global = true, env = "LCD_CONFIG", hide_env_values = true)]
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    config: Option<OsString>,

    /// Use a simulated panel instead of a real one, and draw it on stdout
    ///
    /// You can add a size and faults to simulate, separated by commas, as in
    /// --sim=16x2,khz=80,stuck=d5:1. The man page lcd(1) lists the options.
    #[arg(long, global = true, env = "LCD_SIM", hide_env_values = true, value_name = "SIZE")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    sim: Option<Simulation>,

    /// How long to wait for a panel that another lcd command is using, or that has stopped working
    /// [default: 10s]
    ///
    /// A command that has not yet shown anything fails at once if the device does not work. An
    /// outage only delays: pages and notices keep their time, and delayed text does not replace
    /// newer text. A Grove or another board with an AIP31068 cannot be read, so SDA held low goes
    /// unnoticed there.
    ///
    /// With "forever", the command never gives up, and also waits for a device that is missing, not
    /// permitted or silent at the start. It goes on reading a pipe meanwhile, unless --page is given,
    /// and exits with status 0 only once its last screen is shown. busy, config and doctor still
    /// report a device that fails, and wait only for other commands.
    #[arg(long, global = true, value_name = "TIME", value_parser = values::patience)]
    timeout: Option<Patience>,

    /// Print the config file, devices and GPIO lines in use; -vv also traces each byte sent or read
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,

    #[arg(skip = Uptime::now())]
    started_at: Uptime,
}

/// The value of `--sim` or `LCD_SIM`. It holds `None` for a value that switches the simulator off,
/// such as `0` or `off`.
#[derive(Clone)]
struct Simulation(Option<Conditions>);

impl std::str::FromStr for Simulation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "" | "0" | "false" | "no" | "off" => Ok(Self(None)),
            conditions => conditions.parse().map(Some).map(Self),
        }
    }
}

impl Globals {
    pub fn simulation(&self) -> Option<Conditions> {
        self.sim.clone()?.0
    }

    pub fn config_path(&self) -> Option<PathBuf> {
        match &self.config {
            Some(path) if !path.is_empty() => Some(path.into()),
            _ => config::find(),
        }
    }

    pub fn load_config(&self) -> Result<Rc<Config>> {
        Ok(Rc::new(self.read_config()?))
    }

    /// Loads the config for a command that reads from the panel, and refuses if the wiring does not
    /// allow that. `what` names the command. A simulated defect is there to be found, so it gets
    /// the simulator's own wiring instead of a refusal.
    pub fn load_config_for_reads(&self, what: &str) -> Result<Rc<Config>> {
        let config = self.read_config()?;
        match (config.ensure_readable(what), self.simulation()) {
            (Ok(()), _) => Ok(Rc::new(config)),
            (Err(_), Some(conditions)) if conditions.need_reads() => Ok(Rc::new(config.unwired())),
            (Err(refusal), _) => Err(refusal.into()),
        }
    }

    fn read_config(&self) -> Result<Config, Refusal> {
        let purpose = match self.simulation() {
            Some(conditions) => Purpose::Simulator(conditions.geometry),
            None => Purpose::Hardware,
        };
        Config::load(self.config_path().as_deref(), purpose, panel::check_lines)
    }

    pub fn buses(&self, config: &Rc<Config>) -> Buses {
        let simulation = self.simulation().map(|conditions| (conditions, Rc::clone(config)));
        Buses { simulation, timeout: self.lock_timeout() }
    }

    /// Returns the environment variables that make an `lcd` in a child process use the same config
    /// and the same panel, real or simulated, as this process.
    pub fn environment(&self, config: &Config) -> Result<Vec<(&'static str, OsString)>> {
        let mut simulated = "0".to_string();
        if self.simulation().is_some() {
            let split = if config.profile.geometry.is_split() { "split" } else { "" };
            simulated = format!("{}{split}", config.size());
        }
        let mut environment = vec![("LCD_SIM", simulated.into())];
        if let Some(path) = &config.path {
            environment.push(("LCD_CONFIG", std::path::absolute(path)?.into()));
        }
        Ok(environment)
    }

    pub fn has_timeout(&self) -> bool {
        self.timeout.is_some()
    }

    pub fn patience(&self) -> Patience {
        self.timeout.unwrap_or_default()
    }

    /// Returns how long a command that does not retry waits for the lock.
    pub fn lock_timeout(&self) -> Duration {
        self.patience().for_lock_only().lock_timeout()
    }

    pub fn open(&self, config: &Rc<Config>) -> Result<Session> {
        self.open_with(config, self.patience())
    }

    /// Like [`Self::open`], for a command that takes `--detach` or `--best-effort`.
    pub fn open_for(&self, config: &Rc<Config>, caller: Caller) -> Result<Session> {
        let patience = if caller.is_best_effort { best_effort::AT_FIRST } else { self.patience() };
        let mut session = self.open_with(config, patience)?;
        session.caller = caller;
        Ok(session)
    }

    /// Like [`Self::open`], for a command that reports a failing device whatever `--timeout` is.
    pub fn open_at_once(&self, config: &Rc<Config>) -> Result<Session> {
        self.open_with(config, self.patience().for_lock_only())
    }

    pub fn open_with(&self, config: &Rc<Config>, patience: Patience) -> Result<Session> {
        let mut session = Session::open(config, self.simulation(), patience, self.verbose)?;
        session.started_at = self.started_at;
        Ok(session)
    }
}
