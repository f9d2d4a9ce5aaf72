#!/usr/bin/env python
from pricing_desk.cli import main

if __name__ == "__main__":
    main()
