//! NumPy's archives, MATLAB's files, what `solve` prints, and the names of reference fronts.

use std::io::{Cursor, Write};
use std::path::Path;

use paretolab_formats::fronts::{self, Collection, Options};
use paretolab_formats::{Error, Results, limits};
use zip::CompressionMethod::{self, Deflated, Stored};
use zip::write::SimpleFileOptions;

type Rows = Vec<Vec<f64>>;

pub(super) fn npy_of(kind: &str, order: &str, shape: &str, values: &[f64]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let mut bytes = b"\x93NUMPY\x01\x00".to_vec();
    bytes.extend((header.len() as u16).to_le_bytes());
    bytes.extend(header.bytes());
    bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    bytes
}

pub(super) fn npy(shape: &str, values: &[f64]) -> Vec<u8> {
    npy_of("<f8", "False", shape, values)
}

fn front() -> Vec<u8> {
    npy("(2, 2)", &[1.0, 3.0, 2.0, 1.0])
}

fn npz(method: CompressionMethod, arrays: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in arrays {
        let options = SimpleFileOptions::default().compression_method(method);
        zip.start_file(format!("{name}.npy"), options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The points of each run.
fn runs(bytes: Vec<u8>, columns: &[(&str, &str)]) -> Result<Vec<Rows>, Error> {
    let mut options = Options::default();
    options.columns = columns.iter().map(|&(name, role)| (name.into(), role.into())).collect();
    let input = fronts::parse(Path::new("run"), bytes, &options)?;
    let runs = Collection::new(vec![input], Vec::new(), &options)?.load(0)?.runs;
    Ok(runs.iter().map(|run| run.points.iter().map(<[f64]>::to_vec).collect()).collect())
}

#[test]
fn f_is_the_objectives_whatever_lies_beside_it() {
    let objects = npy_of("|O", "False", "()", &[]);
    for method in [Stored, Deflated] {
        let arrays = [("X", npy("(2, 1)", &[7.0, 8.0])), ("meta", objects.clone()), ("F", front())];
        assert_eq!(runs(npz(method, &arrays), &[]).unwrap(), [[[1.0, 3.0], [2.0, 1.0]]]);
    }
    let refusal = runs(npz(Stored, &[("F", objects)]), &[]).unwrap_err();
    assert!(refusal.cause.contains("`F`: the array holds objects"), "{refusal}");
}

#[test]
fn violations_are_applied_in_either_order_of_storage() {
    let values = npy("(2, 2, 2)", &[1.0, 3.0, 2.0, 1.0, 4.0, 6.0, 5.0, 5.0]);
    let by_rows = npy("(2, 2, 1)", &[0.0, 0.5, 0.0, 0.0]);
    for violation in [by_rows, npy_of("<f8", "True", "(2, 2)", &[0.0, 0.0, f64::NAN, -1.0])] {
        let read = runs(npz(Stored, &[("F", values.clone()), ("CV", violation)]), &[]).unwrap();
        assert_eq!(read, [vec![[1.0, 3.0]], vec![[4.0, 6.0], [5.0, 5.0]]]);
    }
    let misfit = npz(Stored, &[("F", front()), ("CV", npy("(3,)", &[0.0; 3]))]);
    assert!(runs(misfit.clone(), &[]).unwrap_err().cause.contains("does not fit"));
    assert_eq!(runs(misfit, &[("CV", "ignore")]).unwrap()[0].len(), 2);
}

#[test]
fn several_candidates_are_a_question() {
    let both = npz(Stored, &[("first", npy("(1, 2)", &[9.0, 9.0])), ("last", front())]);
    assert!(runs(both.clone(), &[]).unwrap_err().fix.contains("--column 'first=objective'"));
    assert_eq!(runs(both, &[("last", "objective")]).unwrap(), [[[1.0, 3.0], [2.0, 1.0]]]);
    for (lone, is_read) in [("X", false), ("mean_hv", false), ("arr_0", true)] {
        assert_eq!(runs(npz(Stored, &[(lone, front())]), &[]).is_ok(), is_read, "{lone}");
    }

    let columns = npz(Stored, &[("a", npy("(2,)", &[1.0, 2.0])), ("b", npy("(2,)", &[3.0, 1.0]))]);
    let read = runs(columns, &[("a", "objective"), ("b", "objective")]).unwrap();
    assert_eq!(read, [[[1.0, 3.0], [2.0, 1.0]]]);
}

#[test]
fn an_archive_is_unpacked_only_up_to_the_limit() {
    let bomb = npz(Deflated, &[("F", vec![0; limits::FRONT_BYTES + 1])]);
    assert!(runs(bomb, &[]).unwrap_err().cause.contains("MiB unpacked"));
    let whole = npz(Deflated, &[("F", front())]);
    assert!((0..whole.len() - 2).all(|length| runs(whole[..length].to_vec(), &[]).is_err()));
}

#[test]
fn a_matlab_file_is_named_with_the_line_that_exports_it() {
    for version in ["5.0", "7.3"] {
        let bytes = format!("MATLAB {version} MAT-file, Platform: GLNXA64\0\x01IM").into_bytes();
        let refusal = runs(bytes, &[]).unwrap_err();
        assert_eq!(refusal.cause, "it is a MATLAB file");
        assert!(refusal.fix.contains("writematrix(result{end}.objs, 'run.csv')"));
    }
}

#[test]
fn solutions_of_different_problems_are_not_pooled() {
    let options = Options::default();
    let solved = |seed: u32, problem: &str, second: &str| {
        let text = format!(
            r#"{{"version": 1, "instance": "ta001", "problem": "{problem}", "seed": {seed},
            "algorithm": "auto", "objectives": ["makespan", "{second}"], "front": [{{"values": [1, 2]}}]}}"#
        );
        fronts::parse(Path::new("run.json"), text.into_bytes(), &options).unwrap()
    };
    let beside = |problem, second| {
        let inputs = vec![solved(1, "flow-shop", "total-flow-time"), solved(2, problem, second)];
        Collection::new(inputs, Vec::new(), &options).map(|all| all.load(0).unwrap().runs.len())
    };
    assert_eq!(beside("flow-shop", "total-flow-time").unwrap(), 2);
    assert_eq!(
        beside("no-wait-flow-shop", "total-flow-time").unwrap_err().fix,
        "compare them apart"
    );
    assert_eq!(beside("flow-shop", "total-tardiness").unwrap_err().fix, "compare them apart");
}

/// The first value of each instance's reference, from a folder of `files` or from each of them.
fn references(
    instances: &[&str],
    files: &[(&str, &str)],
    pattern: &str,
) -> Result<Vec<Vec<f64>>, Error> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let rows: String = instances.iter().map(|name| format!("{name},1,9\n{name},9,1\n")).collect();
    let options = Options::default();
    let table = format!("instance,f1,f2\n{rows}").into_bytes();
    let input = fronts::parse(Path::new("runs.csv"), table, &options)?;
    let references = fronts::read_references(&folder.path().join(pattern), &options)?;
    let all = Collection::new(vec![input], references, &options)?;
    let firsts = |index| all.load(index).unwrap().reference.unwrap().iter().map(|p| p[0]).collect();
    Ok((0..instances.len()).map(firsts).collect())
}

#[test]
fn references_have_jmetals_names() {
    let files = [
        ("ZDT1.csv", "0.1,1\n"),
        ("ZDT10.csv", "0.9,1\n"),
        ("DTLZ2.2D.csv", "0.2,1\n"),
        ("DTLZ2.3D.csv", "0.3,1,1\n"),
    ];
    for pattern in ["", "*.csv"] {
        assert_eq!(references(&["zdt1", "dtlz2"], &files, pattern).unwrap(), [[0.1], [0.2]]);
        assert_eq!(references(&["ZDT1", "DTLZ2"], &files, pattern).unwrap(), [[0.1], [0.2]]);
    }
    let missing = references(&["zdt1", "dtlz3"], &files, "").unwrap_err();
    assert!(missing.cause.ends_with("the nearest name is `DTLZ2.2D`"), "{missing}");
    let unlike = references(&["zdt1", "dtlz2"], &[files[0], files[3]], "").unwrap_err();
    assert!(unlike.cause.contains("it has 3 objectives"), "{unlike}");
}

#[test]
fn a_reference_in_another_case_is_never_taken_from_its_own_instance() {
    assert!(references(&["a", "A"], &[("a.csv", "0.1,1\n")], "").is_err());
    let files = [("a.csv", "0.1,1\n"), ("A.txt", "0.2,1\n")];
    assert_eq!(references(&["a", "A"], &files, "").unwrap(), [[0.1], [0.2]]);
    let open = references(&["ab"], &[("Ab.csv", "0.1,1\n"), ("AB.txt", "0.2,1\n")], "");
    assert!(open.unwrap_err().cause.contains("could be any of"));
}
