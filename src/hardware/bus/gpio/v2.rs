//! GPIO ABI v2 (Linux 5.10 and later), through `gpiocdev-uapi`.

use std::{
    fs::File,
    os::fd::{AsFd, BorrowedFd},
    time::Duration,
};

use anyhow::Result;
use gpiocdev_uapi::v2::{
    self, LineConfig, LineEdgeEvent, LineEdgeEventKind, LineFlags, LineRequest, LineValues, Offsets,
};

use super::backend::{Backend, Bias, Edge, Edges, LineInfo, Mode, Request};

/// The longest queue that the kernel grants. Its default of 16 holds only a few clicks of a knob.
const MOST_QUEUED_EDGES: u32 = 1024;

/// A chip's open device node.
pub struct V2(pub File);

impl Backend for V2 {
    fn line_info(&self, offset: u32) -> Result<LineInfo> {
        let info = v2::get_line_info(&self.0, offset)?;
        let is_held = info.flags.contains(LineFlags::USED);
        Ok(LineInfo {
            name: String::from(&info.name),
            holder: if is_held { Some(String::from(&info.consumer)) } else { None },
            was_output: info.flags.contains(LineFlags::OUTPUT),
        })
    }

    fn request(&self, offsets: &[u32], mode: Mode, consumer: &str) -> Result<Box<dyn Request>> {
        Ok(Box::new(self.take(offsets, config(mode, mask_of(offsets)), consumer)?))
    }

    fn watch(&self, offset: u32, bias: Option<Bias>, consumer: &str) -> Result<Box<dyn Edges>> {
        let mut config = config(Mode::Input(bias), 1);
        config.flags |= LineFlags::EDGE_RISING | LineFlags::EDGE_FALLING;
        Ok(Box::new(self.take(&[offset], config, consumer)?))
    }
}

impl V2 {
    fn take(&self, offsets: &[u32], config: LineConfig, consumer: &str) -> Result<V2Request> {
        let is_watched = config.flags.contains(LineFlags::EDGE_RISING);
        let request = LineRequest {
            offsets: Offsets::from_slice(offsets),
            num_lines: offsets.len() as u32,
            consumer: consumer.into(),
            event_buffer_size: if is_watched { MOST_QUEUED_EDGES } else { 0 },
            config,
            ..LineRequest::default()
        };
        Ok(V2Request { file: v2::get_line(&self.0, request)?, mask: mask_of(offsets) })
    }
}

fn mask_of(offsets: &[u32]) -> u64 {
    (1 << offsets.len()) - 1
}

struct V2Request {
    file: File,
    /// The mask that selects all the lines of the request. Bit N is its Nth line.
    mask: u64,
}

impl Request for V2Request {
    fn set(&mut self, levels: u8) -> Result<()> {
        Ok(v2::set_line_values(&self.file, &LineValues { bits: levels.into(), mask: self.mask })?)
    }

    fn get(&self) -> Result<u8> {
        let mut values = LineValues { bits: 0, mask: self.mask };
        v2::get_line_values(&self.file, &mut values)?;
        Ok(values.bits as u8)
    }

    fn reconfigure(&mut self, mode: Mode) -> Result<()> {
        Ok(v2::set_line_config(&self.file, config(mode, self.mask))?)
    }
}

impl Edges for V2Request {
    fn is_high(&self) -> Result<bool> {
        Ok(self.get()? != 0)
    }

    fn take(&mut self) -> Result<Option<Edge>> {
        if !v2::has_event(&self.file)? {
            return Ok(None);
        }
        let mut buffer = vec![0; LineEdgeEvent::u64_size()];
        let length = v2::read_event(&self.file, &mut buffer)?;
        let event = LineEdgeEvent::from_slice(&buffer[..length])?;
        let is_high = event.kind == LineEdgeEventKind::RisingEdge as u32;
        Ok(Some(Edge { is_high, time: Duration::from_nanos(event.timestamp_ns) }))
    }

    fn file(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

fn config(mode: Mode, mask: u64) -> LineConfig {
    let mut config = LineConfig::default();
    match mode {
        Mode::AsFound => {}
        Mode::Input(bias) => {
            config.flags = LineFlags::INPUT;
            config.flags.set(LineFlags::BIAS_PULL_UP, bias == Some(Bias::PullUp));
            config.flags.set(LineFlags::BIAS_PULL_DOWN, bias == Some(Bias::PullDown));
        }
        Mode::Output(levels) => {
            config.flags = LineFlags::OUTPUT;
            config.add_values(&LineValues { bits: levels.into(), mask });
        }
        Mode::Biased(levels) => {
            config.flags = LineFlags::OUTPUT | LineFlags::BIAS_PULL_DOWN;
            config.add_flags(LineFlags::OUTPUT | LineFlags::BIAS_PULL_UP, levels.into());
            config.add_values(&LineValues { bits: levels.into(), mask });
        }
    }
    config
}
