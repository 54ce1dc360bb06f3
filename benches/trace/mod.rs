//! Replays the `-vv` trace of a command on a 20x4 into a copy of the controller's memory.

use std::time::Duration;

/// The instruction Entry Mode Set, which each frame sends once, before its cells.
const FRAME_MARK: u8 = 0x06;
const SET_CGRAM_ADDRESS: u8 = 0x40;
const SET_DDRAM_ADDRESS: u8 = 0x80;

pub struct Frame {
    /// When the frame began, by the trace's clock. The simulator's runs only while the bus is busy.
    pub start: Duration,
    /// The first two rows after the frame.
    pub rows: [String; 2],
}

pub fn frames(trace: &str) -> Vec<Frame> {
    let mut frames: Vec<Frame> = Vec::new();
    let (mut memory, mut address) = ([b' '; 128], None);
    let rows = |memory: &[u8]| [0, 0x40].map(|at| memory[at..at + 20].escape_ascii().to_string());
    for line in trace.lines() {
        let Some((time, is_data, byte)) = transfer(line) else { continue };
        if is_data {
            // Without an address, the byte is a row of a glyph.
            let Some(at) = address else { continue };
            memory[at] = byte;
            address = Some(if at == 0x27 { 0x40 } else { (at + 1) % memory.len() });
            if let Some(frame) = frames.last_mut() {
                frame.rows = rows(&memory);
            }
        } else if byte >= SET_DDRAM_ADDRESS {
            address = Some(usize::from(byte - SET_DDRAM_ADDRESS));
        } else if byte >= SET_CGRAM_ADDRESS {
            address = None;
        } else if starts_frame(line) {
            frames.push(Frame { start: time, rows: rows(&memory) });
        }
    }
    frames
}

pub fn starts_frame(line: &str) -> bool {
    matches!(transfer(line), Some((_, false, FRAME_MARK)))
}

/// Parses a line of the trace into its time, whether it is data, and its byte.
fn transfer(line: &str) -> Option<(Duration, bool, u8)> {
    let (micros, rest) = line.strip_prefix("lcd:")?.split_once(" µs ")?;
    let (kind, byte) = rest.split_once(' ')?;
    let time = Duration::from_secs_f64(micros.trim().parse::<f64>().ok()? / 1e6);
    Some((time, kind == "data", u8::from_str_radix(byte, 16).ok()?))
}
