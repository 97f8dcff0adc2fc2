"""Where the data of a table starts and ends: what is read without a question, and what is noted."""

import random
from itertools import combinations

import pytest

from semipd_core import formats
from tests.core.formats.helpers import edge_set, edges, read, refusal


def notes_of(text):
    return " ".join(note for drawing in formats.parse_text(text) for note in drawing.notes)


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("Ed,Flo\nAnn,Bo\nBo,Cy\n", "Ed-Flo Ann-Bo Bo-Cy", "line 1"),
        ("ash,DE\nAnn,Bo\nBo,Cy\n", "ash-DE Ann-Bo Bo-Cy", "header=yes"),
        ("Name, cat\nyes, blue\nblue, red\n", "yes-blue blue-red", "header=no"),
        ("Von,Nach\nUlm,Bonn\nBonn,Hof\n", "Ulm-Bonn Bonn-Hof", "headings"),
        ("My graph\n\n3 2\n0 1\n1 2\n", "0-1 1-2", "counts in line 3"),
        ("List of the graph\n0 1 2 3\n1 0 2 3\n2 0 1\n3 0 1\n", "0-1 0-2 0-3 1-2 1-3", "Skipped"),
        ("7,park\nMallory,7\n", "7-park Mallory-7", ""),
        ("TP53;May\nMay;NO\nTP53;NO\n", "TP53-May May-NO TP53-NO", ""),
        ("4\n4\t1\t6\n3\t4\t9\n1\t3\t4\n2\t4\t7\n", "4-1 3-4 1-3 2-4", "intervals"),
        ("x,y,cap,cost\nv0,v1,1,6\nv1,v2,6,9\nv0,v3,5,8\n", "v0-v1 v1-v2 v0-v3", ""),
        ("u v\nx y\ny z\n", "u-v x-y y-z", "line 1"),
        ("x y\nA B\nB C\n", "A-B B-C", "header=no"),
        ("a b\nc\nDi\n", "a-b", ""),
        ("Bo US 0.8\nUS NO 3.5\n", "Bo-US US-NO", ""),
        ("Ann list 2.6\nBo Cy 3.4\n", "Ann-list Bo-Cy", ""),
        ("Petersen 10\n1 2\n2 3\n", "1-2 2-3", "line 1"),
        (
            "City,Town\nHome,Station\nStation,Airport\n",
            "City-Town Home-Station Station-Airport",
            "",
        ),
        ("table,lamp\nsofa,bed\nrug,door\n", "table-lamp sofa-bed rug-door", ""),
        ("Ann Bo friend\nCy Di foe\nDi Ed kin\n", "Ann-Bo Cy-Di Di-Ed", ""),
        ("4 7\n1 2\n2 3\n3 4\n", "4-7 1-2 2-3 3-4", "header=counts"),
        ("3 5\n5 1\n3 2\n4 5\n", "3-5 5-1 3-2 4-5", "header=counts"),
        ("2 3\n1 0\n1 2\n", "2-3 0-1 1-2", "header=counts"),
        ("2 1\n4 3\n", "2-1 4-3", "header=counts"),
        ("3 1\n1 2\n4 2\n1 4\n3 2\n", "3-1 1-2 4-2 1-4 3-2", "header=counts"),
        ("5 3\n1 2\n2 3\n3 4\n7\n", "5-3 1-2 2-3 3-4", "header=counts"),
        ("2 5\n1 3\n2 4\n3 5\n1 4\n", "2-5 1-3 2-4 3-5 1-4", "extra=numbered"),
        ("a,b,c\nb,c,d\nc,d,e\n", "a-b b-c c-d", "extra=neighbours"),
        ("1 2\n2 3\n\n1 3\n2 4\n", "1-2 2-3 1-3 2-4", "graphs=several"),
        ("1: 2 5\n2: 3 7\n", "1-2 1-5 2-3 2-7", "intervals"),
        ("a: b\nc: d\n", "a-b c-d", ""),
        ("network: cat dog\ncat: dog\ndog:\n", "network-cat network-dog cat-dog", ""),
        ("a: none\nnone: b\nb: c\n", "a-none none-b b-c", ""),
        ("0 1 1 0\n0 0 1 1\n1 0 0 1\n1 1 0 0\n", "1-2 1-3 1-4 2-3 2-4 3-4", "incidence"),
        (",x,y,z\na,0,1,0\nb,0,0,1\nc,0,0,0\n", "a-b b-c", "rectangular=bipartite"),
    ],
)
def test_a_doubt_gets_a_note_and_no_question(text, expected, note):
    assert edge_set(read(text)) == edges(expected)
    assert note in notes_of(text)


@pytest.mark.parametrize(("delimiter", "order"), [(" ", 5), ("\t", 4)])
def test_a_number_that_counts_the_edges_and_could_count_the_vertices(delimiter, order):
    text = "5\n1 2\n1 4\n4 3\n3 2\n2 4\n".replace(" ", delimiter)
    assert len(read(text).vertices) == order
    assert "it could also be that of the" in notes_of(text)
    assert len(read(text, options={"header": "counts"}).vertices) == 5
    assert len(read(text, options={"skip": "1"}).vertices) == 4


@pytest.mark.parametrize("text", ["4 30\n1 2\n2 3\n3 4\n", "3 5\nAnn Bo\nBo Cy\n"])
def test_a_wrong_count_that_is_no_edge_either_is_asked_about(text):
    assert "count" in refusal(text, formats.AmbiguousInputError).cause


def test_plain_lists_of_names_are_read_without_a_question():
    people = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "May", "Jo"]
    rng = random.Random(3)
    for _ in range(150):
        names = rng.choice([people, [name.lower() for name in people], "abcdexyzuv"])
        pairs = rng.sample(list(combinations(names, 2)), rng.randint(2, 6))
        delimiter = rng.choice(" \t,;")
        text = "".join(delimiter.join(pair) + "\n" for pair in pairs)
        assert edge_set(read(text)) == set(map(frozenset, pairs)), text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 3\n0 2 0\n2 0 5\n0 5 0\n", "1-2 2-3"),
        ("v1,v2,v3\n0,2,0\n2,0,7\n0,7,0\n", "v1-v2 v2-v3"),
        ("3 3\nid a b c\na 0 4 0\nb 4 0 7\nc 0 7 0\n", "a-b b-c"),
        ("  x y z\n0 0 0.5 0\n1 0.5 0 2\n2 0 2 0\n", "0-1 1-2"),
        (",a,Total,c\na,0,4,0\nTotal,4,0,7\nc,0,7,0\n", "a-Total Total-c"),
        ("u v w\n0 2.5 0\n2.5 0 7\n0 7 0\n", "u-v v-w"),
        ("job1,job2,job3\n0,2,0\n2,0,7\n0,7,0\n", "job1-job2 job2-job3"),
        ("oak,table,elm\n0,2,0\n2,0,7\n0,7,0\n", "oak-table table-elm"),
        ("a,,1,1,\nb,1,,1,\nc,1,1,,1\nd,,,1,\n", "a-b a-c b-c c-d"),
        ("1,0,7,7\n2,7,0,0\n3,7,0,0\n", "1-2 1-3"),
        ("0,0,7,3\n0,0,0,0\n7,0,0,0\n3,0,0,0\n", "1-3 1-4"),
        ("7 0 0 0 0\n0 0 0 2 0\n0 0 0 0 2\n3 0 3 0 2\n3 7 0 0 0\n", "2-4 3-5 4-1 4-3 4-5 5-1 5-2"),
    ],
)
def test_matrices_with_weights(text, expected):
    drawing = read(text)
    assert (drawing.source_format, edge_set(drawing)) == ("matrix", edges(expected))


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c,d\na,0,1,0,1\nb,1,0,1,0\n",
        ",a,b,c,d,Degree\na,,1,,1,2\nb,1,,1,,2\nTotal,1,1,1,1,4\n",
    ],
)
def test_a_matrix_with_rows_for_only_some_of_its_columns_is_asked_about(text):
    choices = refusal(text, formats.AmbiguousInputError).choices
    assert [choice.options["rectangular"] for choice in choices] == ["no", "bipartite"]
    drawing = read(text, options=choices[0].options)
    assert (drawing.vertices, edge_set(drawing)) == (list("abcd"), edges("a-b a-d b-c"))
    assert "ends after 2 rows of its 4" in " ".join(drawing.notes)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a,b\n#a,c\n#b,d\nb,c\n", "Skipped 2 rows marked as a comment (line 2, 3)."),
        ("ann bo\n#maths bo\n", "Skipped 1 row marked as a comment (line 2)."),
        ("1: 2\n2: 1\n\nGirth: none\nPlanar: Yes\n", "Skipped 2 remarks, from “Girth: none”"),
        ("a: b\nGraph 2:\nx: y\n", "Skipped 1 remark, from “Graph 2:” in line 2."),
        ("1: 2 0\n2: 1 3 0\n3: 2 0\n", "Left out 3 marks for the end of a list"),
        ("a: b\nb: none\n", "Left out 1 mark for the end of a list"),
        ("1 2\n2 3\nGraph 2\n1 3\n3 4\n", "Skipped 1 row"),
        ("0 1 0\n1 0 1\n0 1 0\nAnother\n2\n0 1\n1 0\n", "Skipped 2 rows below the matrix"),
        (",a,b,Total\na,0,1,1\nb,1,0,1\n", "Left out 1 column of totals"),
    ],
)
def test_what_is_left_out_is_counted(text, note):
    assert note in notes_of(text)


def test_a_comment_that_fits_as_a_row_is_counted_below_the_sample():
    path = "".join(f"{i} {i + 1}\n" for i in range(1, 1201))
    assert "Skipped 1 row marked as a comment (line 1201)." in notes_of(path + "#7 9\n")


def test_a_row_that_was_taken_for_a_comment_can_be_asked_for():
    drawing = read("ann bo\n#maths bo\n", options={"comments": "rows"})
    assert (edge_set(drawing), drawing.notes) == (edges("ann-bo #maths-bo"), [])


def test_weights_in_a_list_of_neighbours_are_kept():
    saved = formats.drawing_to_bytes(read("a: b(37)\nb: a(37), c(1)\n"), "graphml")
    assert b">37<" in saved
