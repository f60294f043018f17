import './device.css';
