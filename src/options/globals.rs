//! From the global flags to a config and an open panel.

use std::{ffi::OsString, path::PathBuf, rc::Rc, time::Duration};

use anyhow::Result;
use clap::{ArgAction, ValueHint};

use super::values;
use crate::{
    config::{self, Config, Purpose},
    failure::Refusal,
    panel::{self, Panel},
    runner::Session,
    sim::Conditions,
};

/// The flags that every subcommand takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Global options", about = None, long_about = None)]
pub struct Globals {
    /// The config [default: ~/.config/lcd.toml, then /etc/lcd.toml]
    #[arg(short, long, global = true, env = "LCD_CONFIG", hide_env_values = true)]
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    config: Option<OsString>,

    /// Drive the simulated panel, and draw it on stdout
    ///
    /// It takes a size and defects, separated by commas, as in --sim=16x2,khz=80,stuck=d5:1. The
    /// man page lcd(1) lists them.
    #[arg(long, global = true, env = "LCD_SIM", hide_env_values = true, value_name = "SIZE")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    sim: Option<Simulation>,

    /// How long to wait for another lcd to release the panel, or for a failing panel to return
    #[arg(long, global = true, default_value = "10s", value_name = "TIME")]
    #[arg(value_parser = values::duration)]
    timeout: Duration,

    /// Say which config, chip, lines and ABI are used; twice, trace each transfer
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
}

/// `None` is for `LCD_SIM=0` and its like.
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
        let purpose = match self.simulation() {
            Some(conditions) => Purpose::Simulator(conditions.geometry),
            None => Purpose::Hardware,
        };
        Ok(Rc::new(Config::load(self.config_path().as_deref(), purpose, panel::check_lines)?))
    }

    /// What makes an lcd that this one starts see the same panel.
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

    /// Finds the panel's devices, and touches none of their lines.
    pub fn open(&self, config: &Rc<Config>) -> Result<Session> {
        let panel = Panel::open(Rc::clone(config), self.simulation(), self.timeout)?;
        Session::new(panel, self.verbose)
    }

    /// Like [`Self::open`], but fails only for a bad config. Each frame looks for a missing device again.
    pub fn open_even_if_missing(&self, config: &Rc<Config>) -> Result<Session> {
        match self.open(config) {
            Err(error) if !error.is::<Refusal>() => {
                Session::new(Panel::disconnected(Rc::clone(config), self.timeout), self.verbose)
            }
            outcome => outcome,
        }
    }
}
