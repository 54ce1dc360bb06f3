//! GPIO ABI v1, through `gpio-cdev`, which cannot set a bias.

use std::cell::RefCell;

use anyhow::{Context, Result};
use gpio_cdev::{LineDirection, LineRequestFlags, MultiLineHandle};

use super::{Backend, LineInfo, Mode, Request};

/// In a cell because `gpio-cdev` asks for `&mut` to look a line up.
pub struct Chip(RefCell<gpio_cdev::Chip>);

impl Chip {
    pub fn new(chip: gpio_cdev::Chip) -> Self {
        Self(RefCell::new(chip))
    }
}

impl Backend for Chip {
    fn line_info(&self, offset: u32) -> Result<LineInfo> {
        let info = self.0.borrow_mut().get_line(offset)?.info()?;
        Ok(LineInfo {
            name: info.name().unwrap_or_default().into(),
            // Not `is_used`, which is also true of a free output.
            holder: info.is_kernel().then(|| info.consumer().unwrap_or_default().into()),
            is_output: info.direction() == LineDirection::Out,
        })
    }

    fn request(&self, offsets: &[u32], mode: Mode<'_>, consumer: &str) -> Result<Box<dyn Request>> {
        let lines = self.0.borrow_mut().get_lines(offsets)?;
        let mut request = Lines { lines, consumer: consumer.into(), handle: None };
        request.reconfigure(mode)?;
        Ok(Box::new(request))
    }
}

struct Lines {
    lines: gpio_cdev::Lines,
    consumer: String,
    handle: Option<MultiLineHandle>,
}

impl Lines {
    fn handle(&self) -> Result<&MultiLineHandle> {
        self.handle.as_ref().context("the lines were lost while they changed direction")
    }
}

impl Request for Lines {
    fn set(&mut self, levels: &[bool]) -> Result<()> {
        Ok(self.handle()?.set_values(&bytes(levels))?)
    }

    fn set_biased(&mut self, levels: &[bool]) -> Result<()> {
        self.set(levels)
    }

    fn get(&self) -> Result<Vec<bool>> {
        Ok(self.handle()?.get_values()?.into_iter().map(|value| value != 0).collect())
    }

    /// The only way to change direction is to release the lines and request them again.
    fn reconfigure(&mut self, mode: Mode<'_>) -> Result<()> {
        let (flags, values) = match mode {
            Mode::Input => (LineRequestFlags::INPUT, vec![0; self.lines.len()]),
            Mode::Output(levels) | Mode::Biased(levels) => {
                (LineRequestFlags::OUTPUT, bytes(levels))
            }
        };
        self.handle = None;
        self.handle = Some(self.lines.request(flags, &values, &self.consumer)?);
        Ok(())
    }
}

fn bytes(levels: &[bool]) -> Vec<u8> {
    levels.iter().map(|&high| high.into()).collect()
}
