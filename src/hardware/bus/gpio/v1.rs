//! The backend for GPIO ABI v1, through the `gpio-cdev` crate. It never sets a bias (a pull-up or
//! pull-down) on an output, so `Mode::Biased` acts as `Mode::Output`.

use std::{
    cell::RefCell,
    os::fd::{AsFd, BorrowedFd},
    time::Duration,
};

use anyhow::{Context, Result};
use gpio_cdev::{
    EventRequestFlags, EventType, LineDirection, LineEventHandle, LineRequestFlags, MultiLineHandle,
};

use super::backend::{Backend, Bias, Edge, Edges, LineInfo, Mode, Request};

/// `GPIOHANDLE_REQUEST_BIAS_PULL_UP` and `_DOWN`, from Linux 5.5, for which `gpio-cdev` has no names.
const PULL_UP: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 5);
const PULL_DOWN: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 6);

/// An open chip. It is in a `RefCell` because `gpio-cdev` needs `&mut` to look up a line.
pub struct V1(pub RefCell<gpio_cdev::Chip>);

impl Backend for V1 {
    fn line_info(&self, offset: u32) -> Result<LineInfo> {
        let info = self.0.borrow_mut().get_line(offset)?.info()?;
        let consumer = info.consumer().unwrap_or_default();
        Ok(LineInfo {
            name: info.name().unwrap_or_default().into(),
            // Use `is_kernel` to test whether the line is held. `is_used` would also be true for an
            // output that nobody holds.
            holder: if info.is_kernel() { Some(consumer.into()) } else { None },
            was_output: info.direction() == LineDirection::Out,
        })
    }

    fn request(&self, offsets: &[u32], mode: Mode, consumer: &str) -> Result<Box<dyn Request>> {
        let lines = self.0.borrow_mut().get_lines(offsets)?;
        let mut request = V1Request { lines, consumer: consumer.into(), mode, handle: None };
        request.reconfigure(mode)?;
        Ok(Box::new(request))
    }

    fn watch(&self, offset: u32, bias: Option<Bias>, consumer: &str) -> Result<Box<dyn Edges>> {
        let line = self.0.borrow_mut().get_line(offset)?;
        Ok(Box::new(line.events(input_flags(bias), EventRequestFlags::BOTH_EDGES, consumer)?))
    }
}

fn input_flags(bias: Option<Bias>) -> LineRequestFlags {
    let mut flags = LineRequestFlags::INPUT;
    flags.set(PULL_UP, bias == Some(Bias::PullUp));
    flags.set(PULL_DOWN, bias == Some(Bias::PullDown));
    flags
}

impl Edges for LineEventHandle {
    fn is_high(&self) -> Result<bool> {
        Ok(self.get_value()? != 0)
    }

    fn take(&mut self) -> Result<Option<Edge>> {
        if !gpiocdev_uapi::has_event(LineEventHandle::file(self))? {
            return Ok(None);
        }
        let event = self.get_event()?;
        let is_high = event.event_type() == EventType::RisingEdge;
        Ok(Some(Edge { is_high, time: Duration::from_nanos(event.timestamp()) }))
    }

    fn file(&self) -> BorrowedFd<'_> {
        self.as_fd()
    }
}

struct V1Request {
    lines: gpio_cdev::Lines,
    consumer: String,
    mode: Mode,
    handle: Option<MultiLineHandle>,
}

impl V1Request {
    fn handle(&self) -> Result<&MultiLineHandle> {
        self.handle
            .as_ref()
            .context("the lines could not be requested again after a change of direction")
    }

    /// Expands the bits of `levels` to the form that `gpio-cdev` takes: a 0 or a 1 for each line.
    fn values(&self, levels: u8) -> Vec<u8> {
        (0..self.lines.len()).map(|index| (levels >> index) & 1).collect()
    }
}

impl Request for V1Request {
    fn set(&mut self, levels: u8) -> Result<()> {
        Ok(self.handle()?.set_values(&self.values(levels))?)
    }

    fn get(&self) -> Result<u8> {
        let mut levels = 0;
        for (index, value) in self.handle()?.get_values()?.into_iter().enumerate() {
            levels |= u8::from(value != 0) << index;
        }
        Ok(levels)
    }

    fn reconfigure(&mut self, mode: Mode) -> Result<()> {
        let (flags, levels) = match mode {
            Mode::AsFound => (LineRequestFlags::empty(), 0),
            Mode::Input(bias) => (input_flags(bias), 0),
            Mode::Output(levels) | Mode::Biased(levels) => (LineRequestFlags::OUTPUT, levels),
        };
        let is_driving = matches!(self.mode, Mode::Output(_) | Mode::Biased(_));
        if self.handle.is_some() && is_driving && flags.contains(LineRequestFlags::OUTPUT) {
            return self.set(levels);
        }
        // The only way to change direction is to release the lines and request them again.
        self.handle = None;
        self.handle = Some(self.lines.request(flags, &self.values(levels), &self.consumer)?);
        self.mode = mode;
        Ok(())
    }
}
