//! GPIO ABI v2 (Linux 5.10 and later), through `gpiocdev`.

use std::path::Path;

use anyhow::Result;
use gpiocdev::{
    line::{Bias, Direction, Value, Values},
    request::Config,
};

use super::{Backend, LineInfo, Mode, Request};

pub struct Chip(gpiocdev::Chip);

impl Chip {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self(gpiocdev::Chip::from_path(path)?))
    }
}

impl Backend for Chip {
    fn line_info(&self, offset: u32) -> Result<LineInfo> {
        let info = self.0.line_info(offset)?;
        Ok(LineInfo {
            name: info.name,
            holder: info.used.then_some(info.consumer),
            is_output: info.direction == Direction::Output,
        })
    }

    fn request(&self, offsets: &[u32], mode: Mode<'_>, consumer: &str) -> Result<Box<dyn Request>> {
        let mut builder = gpiocdev::Request::from_config(config(offsets, mode));
        let request = builder.on_chip(self.0.path()).with_consumer(consumer).request()?;
        Ok(Box::new(Lines { request, offsets: offsets.to_vec() }))
    }
}

/// `gpiocdev` sorts a request's lines, so every value goes by offset.
struct Lines {
    request: gpiocdev::Request,
    offsets: Vec<u32>,
}

impl Request for Lines {
    fn set(&mut self, levels: &[bool]) -> Result<()> {
        let values = self.offsets.iter().zip(levels).map(|(&offset, &high)| (offset, high.into()));
        Ok(self.request.set_values(&values.collect())?)
    }

    fn set_biased(&mut self, levels: &[bool]) -> Result<()> {
        self.reconfigure(Mode::Biased(levels))
    }

    fn get(&self) -> Result<Vec<bool>> {
        let mut values = Values::default();
        self.request.values(&mut values)?;
        Ok(self.offsets.iter().map(|&offset| values.get(offset) == Some(Value::Active)).collect())
    }

    fn reconfigure(&mut self, mode: Mode<'_>) -> Result<()> {
        Ok(self.request.reconfigure(&config(&self.offsets, mode))?)
    }
}

fn config(offsets: &[u32], mode: Mode<'_>) -> Config {
    let mut config = Config::default();
    for (index, &offset) in offsets.iter().enumerate() {
        let line = config.with_line(offset);
        match mode {
            Mode::Input => line.as_input(),
            Mode::Output(levels) => line.as_output(levels[index].into()),
            Mode::Biased(levels) => line
                .as_output(levels[index].into())
                .with_bias(if levels[index] { Bias::PullUp } else { Bias::PullDown }),
        };
    }
    config
}
