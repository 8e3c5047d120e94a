# conda env create && conda activate subsetlab && subsetlab
#
# These are the dependencies of pyproject.toml. Jupyter comes from conda-forge with the scientific stack,
# so that pip has nothing of conda's to replace. After a change here, run `make pin-binder`.
name: subsetlab
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - anywidget>=0.9.18
  - comm>=0.2.2
  - ipykernel>=6.29.5,<8
  - ipython>=8.26
  - ipywidgets>=8.1.5,<9
  - jinja2>=3.1.4
  - joblib>=1.4.2
  - jupyter_client>=8.6.3,<9
  - jupyter_server>=2.15,<3
  - jupyterlab>=4.3
  - mistune>=3.1
  - nbconvert-core>=7.16.6
  - nbformat>=5.10
  - networkx>=3.3
  - numpy>=2.0
  - openpyxl>=3.1.5
  - pandas>=2.2.3
  - plotly>=6.1,<8
  - scikit-learn>=1.6
  - scipy>=1.14
  - threadpoolctl>=3.5
  - tornado>=6.4.2
  - tqdm>=4.66
  - traitlets>=5.14.3
  - pip
  - pip:
      - django-static-mathjax>=3.2.2.1,<4
      - font-source-sans-pro>=0.0.1
      - font-source-serif-pro>=0.0.1
      - voila>=0.5.13,<0.6
      - --editable .
