from symbolic_bm.cli.main import main

main()
