from ent.cli import main

main()
