from fieldtally.base.actors import COMMAND_LINE
from fieldtally.studies.setup import create_study
from fieldtally.transfer.imports import import_file


def imported(data_folder, text):
    study_id = create_study(data_folder, COMMAND_LINE, "Grid", "traps", {}, [])
    import_file(data_folder, COMMAND_LINE, study_id, text.encode("cp1252"))
    with data_folder.states.reading(study_id) as state:
        return sorted(((r.observed_on, r.data) for r in state.counted()), key=str), state.decision


def test_plain_table_of_past_captures_imports(data_folder):
    text = "tag,date,sex\n007,2009-11-16,F\n007,2009-11-17,\n7.10E+06,2009-11-18,M\n,2009-11-19,\n"
    captures, decision = imported(data_folder, text)
    assert [data for _, data in captures] == [
        {"tag": "007", "sex": "female"},
        {"tag": "007"},
        {"tag": "7.10E+06", "sex": "male"},
        {"tag": ""},
    ]
    assert (decision["nights"], decision["animals"], decision["recaptures"]) == (4, 2, 1)


def test_french_sheet_of_captures_imports(data_folder):
    text = (
        "Date;Piège;Transpondeur;Espèce;Sexe;Âge;Poids (g);Nouveau;Relâché\n"
        "16/11/2009;C4;1E4110;Cheirogaleus medius;Mâle;juv;141,5;oui;non\n"
    )
    data = {
        "trap": "C4",
        "tag": "1E4110",
        "species": "Cheirogaleus medius",
        "sex": "male",
        "age": "juvenile",
        "weight_g": 141.5,
        "marking": "new",
        "fate": "removed",
    }
    assert imported(data_folder, text)[0] == [("2009-11-16", data)]
