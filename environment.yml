# The same libraries as pyproject.toml, from conda-forge. In the checkout:
#   conda env create -f environment.yml
name: omp-explorer
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.9
  - click>=8.2
  - cloudpickle>=3
  - contourpy>=1.2
  - h5netcdf>=1.4
  - h5py>=3.11
  - holoviews>=1.23
  - jinja2>=3.1
  - markdown-it-py>=3
  - matplotlib>=3.9
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - param>=2.3
  - platformdirs>=4
  - psutil>=5.9
  - scipy>=1.13
  - tabulate>=0.9
  - tomlkit>=0.13
  - tqdm>=4.66
  - xarray>=2025.8
  - pip
  - pip:
      # conda-forge can lag behind, and Panel 1.9.0 imports modules for visitors who haven't logged in.
      - panel>=1.9.6
      - -e .
