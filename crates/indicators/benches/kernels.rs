//! Times one kernel for `scripts/peers.py`. Arguments: KERNEL DIMENSION FILE, a file of
//! little-endian floats. It prints the value and the least seconds of five rounds.

use std::time::Instant;

use paretolab_archive::Points;
use paretolab_indicators::{hypervolume, igd, igd_plus};

fn main() {
    let arguments: Vec<String> = std::env::args().filter(|word| !word.starts_with('-')).collect();
    let [_, kernel, dimension, file] = &arguments[..] else {
        return eprintln!("run scripts/peers.sh");
    };
    let (dimension, bytes) = (dimension.parse().unwrap(), std::fs::read(file).unwrap());
    let values: Vec<f64> = bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let (first, second) = values.split_at(values.len() / 2);
    let [all, first, second] = [&values[..], first, second]
        .map(|part| Points::from_rows(dimension, part.chunks_exact(dimension)));
    let round = |_| {
        let clock = Instant::now();
        let value = match kernel.as_str() {
            "hv" => hypervolume(&all, &vec![1.1; dimension]),
            "d1" => igd(&first, &second),
            "igd-plus" => igd_plus(&first, &second),
            _ => all.non_dominated().len() as f64,
        };
        (clock.elapsed(), value)
    };
    let (time, value) = (0..5).map(round).min_by_key(|round| round.0).unwrap();
    println!("{value} {}", time.as_secs_f64());
}
