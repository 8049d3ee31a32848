from firmorder.cli import main

main()
