//! The commands that solve nothing.

use std::path::PathBuf;

use clap::{Args, CommandFactory, Subcommand};
use clap_complete::Shell;
use edgewind_analysis::ConvergeOptions;

use super::mesh::MeshCommand;
use super::{CaseOptions, print, print_json};
use crate::case::{BUILT_IN, Loaded, built_in};
use crate::failure::{Result, bad_input};
use crate::memory::Room;
use crate::output::write_report;

#[derive(Subcommand)]
pub(super) enum Tool {
    /// Validate a case with its mesh, and solve nothing
    Check(CaseOptions),
    /// List the built-in cases, or print one to edit
    Cases { name: Option<String> },
    /// Analyse the grid convergence of any code's results
    Converge(ConvergeArguments),
    /// Write a result folder's report.html again
    Report { dir: PathBuf },
    /// Generate, inspect, convert or refine a mesh
    #[command(subcommand)]
    Mesh(MeshCommand),
    /// Print the completions for a shell
    Completions { shell: Shell },
}

#[derive(Args)]
pub(super) struct ConvergeArguments {
    /// A CSV file or a Tecplot table, with a row for each grid
    table: PathBuf,
    /// Keep the zones whose titles hold this text
    #[arg(long, value_name = "TEXT")]
    zone: Option<String>,
    /// The design order [default: 2]
    #[arg(long, value_name = "P")]
    order: Option<f64>,
    /// The exact ratio of successive grids' spacings
    #[arg(long, value_name = "R")]
    ratio: Option<f64>,
    /// Turns a count N into a spacing
    #[arg(long, value_name = "D")]
    dimension: Option<usize>,
    /// A bound on every value's iterative error
    #[arg(long, value_name = "E")]
    iterative_error: Option<f64>,
    #[arg(long)]
    json: bool,
}

impl Tool {
    pub(super) fn execute(self) -> Result<()> {
        match self {
            Self::Check(options) => check(&options),
            Self::Converge(arguments) => converge(arguments),
            Self::Report { dir } => print(&write_report(&dir)?.display()),
            Self::Mesh(command) => command.execute(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    shell,
                    &mut super::Arguments::command(),
                    "edgewind",
                    &mut script,
                );
                print(&String::from_utf8_lossy(&script).trim_end())
            }
            Self::Cases { name: Some(name) } => print(&built_in(&name)?.trim_end()),
            Self::Cases { name: None } => BUILT_IN.iter().try_for_each(|(name, text)| {
                print(&format_args!(
                    "{name:18}{}",
                    Loaded::from_text(name, text)?.case.title
                ))
            }),
        }
    }
}

fn converge(arguments: ConvergeArguments) -> Result<()> {
    let ConvergeArguments {
        table,
        zone,
        order,
        ratio,
        dimension,
        iterative_error,
        json,
    } = arguments;
    let options = ConvergeOptions {
        zone,
        order,
        ratio,
        dimension,
        iterative_error,
    };
    let analysis = edgewind_analysis::converge(&edgewind_io::read_text(&table)?, &options);
    let analysis = analysis.map_err(|error| bad_input!("{}: {error}", table.display()))?;
    if json {
        print_json(&analysis)
    } else {
        print(&analysis)
    }
}

fn check(options: &CaseOptions) -> Result<()> {
    let (setup, _) = Loaded::new(&options.case, &options.set)?.set_up(Room::UNLIMITED)?;
    print(&format_args!(
        "{}: the case and its mesh are valid",
        setup.case.title
    ))?;
    print(&format_args!(
        "  {}D, {} vertices",
        setup.dimension, setup.vertices
    ))?;
    let mut boundaries = setup.case.boundaries.iter();
    boundaries.try_for_each(|(name, keys)| print(&format_args!("  {name}: {}", keys.kind.name())))
}
