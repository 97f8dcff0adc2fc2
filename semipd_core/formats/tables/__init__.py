"""Rows of cells: edge lists, adjacency lists, matrices and interval tables.

Begin at ``readings.plans_of``. A table goes from text to graph in these steps:

1. ``splitting`` or ``workbook`` cuts the input into the rows of a ``table.Table``.
2. ``matrix`` sees whether they are a matrix. If not, ``titles`` finds the ``body.Body``, the
   data below the titles and headings, which describes what each of its columns holds.
3. ``sections`` finds counts, remarks and further graphs; ``adjacency_lists``, lists of neighbours.
4. ``find_columns`` finds the columns that edges would take, and those that intervals would;
   ``edges_or_intervals`` weighs the one reading against the other.
5. ``readings`` makes a ``plan.Plan`` of each reading, and offers them to detection.
   The best is read, with a note that names the next; plans that tie are a question for the user.
6. ``edge_list``, ``adjacency_lists``, ``matrix`` or ``intervals`` reads all the rows by that plan.

Each question has an ordered list of ``rules``; ``semipd info --explain`` names those that
decided. Add a case to the rule whose reason covers it, a new rule above those that it should
overrule, and a new word for a heading to ``headings``.
Before and after any change, run ``python -m tests.compare_readers HEAD --wide``.
"""
