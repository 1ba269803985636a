//! The command line.

mod bench;
mod mesh;
mod run;
mod study;
mod sweep;
mod tools;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::{Args, Parser, Subcommand};
use edgewind_partition::World;

use crate::failure::{Failure, Result, on_root};
use crate::runtime::Runtime;

/// A RANS solver for aerodynamic drag on unstructured meshes
#[derive(Parser)]
#[command(name = "edgewind", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a case, alone or under mpirun
    Run(SolveOptions),
    /// Solve a family of meshes, and extrapolate to the grid-converged result
    Study {
        #[command(flatten)]
        options: SolveOptions,
        /// The levels to solve, as in 7..3; 1 is the finest
        #[arg(long, value_name = "COARSE..FINE", value_parser = study::parse_levels)]
        levels: Option<[u32; 2]>,
    },
    /// Solve the points of the case's [sweep] table: polars and drag-rise curves
    Sweep(SolveOptions),
    /// Time each kernel on a case's mesh, on one core, beside the memory's bandwidth
    Bench {
        #[command(flatten)]
        case: CaseOptions,
        #[arg(long)]
        json: bool,
    },
    #[command(flatten)]
    Tool(tools::Tool),
}

#[derive(Args)]
struct CaseOptions {
    /// A TOML file, or the name of a built-in case
    case: PathBuf,
    /// Override a key of the case, as in --set flow.alpha=4
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

#[derive(Args)]
struct SolveOptions {
    #[command(flatten)]
    case: CaseOptions,
    /// The folder for the results [default: results/NAME, after the case]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Threads for each rank [default: the cores that the rank has to itself]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Continue what is in the folder, or start afresh if it holds nothing
    #[arg(long)]
    resume: bool,
    /// Take a checkpoint of the same mesh as the first guess
    #[arg(long, value_name = "CHECKPOINT")]
    from: Option<PathBuf>,
}

/// Prints a result. A reader that has seen enough, such as `head`, is no failure.
pub(crate) fn print(result: &dyn std::fmt::Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{result}") {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => Err(Failure::Machine(
            format!("cannot write to standard output: {cause}"),
        )),
        _ => Ok(()),
    }
}

fn print_json(result: &impl serde::Serialize) -> Result<()> {
    print(&serde_json::to_string_pretty(result).expect("plain data"))
}

fn start_logging() {
    let mut logger =
        env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("info"));
    logger.format(|out, record| match record.level() {
        log::Level::Error => writeln!(out, "error: {}", record.args()),
        log::Level::Warn => writeln!(out, "warning: {}", record.args()),
        _ => writeln!(out, "{}", record.args()),
    });
    logger.init();
}

fn execute(started: Instant) -> u8 {
    let is_root = World::get().is_root();
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(message) => {
            let _ = is_root.then(|| message.print());
            return message.exit_code() as u8;
        }
    };
    if is_root {
        start_logging();
    }
    let runtime = |threads: Option<u16>| Runtime::new(started, threads.map(usize::from));
    let outcome = || match command {
        Command::Run(options) => run::run(&options, &runtime(options.threads)?),
        Command::Study { options, levels } => {
            study::study(&options, levels, &runtime(options.threads)?)
        }
        Command::Sweep(options) => sweep::sweep(&options, &runtime(options.threads)?),
        Command::Bench { case, json } => bench::bench(&case, json, &runtime(Some(1))?),
        Command::Tool(tool) => on_root(|| tool.execute()).map(|_| 0),
    };
    outcome().unwrap_or_else(|failure| {
        if is_root {
            eprintln!("error: {failure}");
        }
        failure.exit_code()
    })
}

/// Runs the program on its command line.
pub fn main() -> ExitCode {
    let started = Instant::now();
    ExitCode::from(World::run(|| execute(started)).unwrap_or_else(|message| {
        eprintln!("error: {message}");
        1
    }))
}
